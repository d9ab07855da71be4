using System.IO.Compression;
using System.Text;

namespace MarkovSolver.Tests;

/// <summary>A chain from a file can be had again in more digits.</summary>
public class FileOriginTests
{
    /// <summary>A sixteenth of the memory limit is kept as bytes, so this is long.</summary>
    private static readonly string Long = "ctmc\n0 1 0.1\n1 0 1\n" + string.Concat(Enumerable.Repeat("# a remark\n", 10_000));

    private static readonly ReadOptions Tight = new() { Solver = new() { MaxMemory = 1_000_000 } };

    [Theory]
    [InlineData("ctmc\n0 1 0.1\n1 0 1\n")]
    [InlineData("from,to,rate\na,b,0.1\nb,a,1\n")]
    [InlineData("@type: CTMC\n@nr_states\n2\n@model\nstate 0\n1 : 0.1\nstate 1\n0 : 1\n")]
    public void A_short_stream_is_kept(string text) => Assert.Equal(Q("1/10"), FirstRate(ChainFile.Read(Pipe(text))));

    [Fact]
    public void A_long_file_is_read_again_while_it_is_unchanged()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("m.tra", Long);
        Assert.Equal(Q("1/10"), FirstRate(ChainFile.Read(path, Tight)));

        LabeledChain<WideDouble> file = ChainFile.Read(path, Tight);
        scratch.Write("m.tra", Long.Replace("0.1", "0.2", StringComparison.Ordinal));
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddMinutes(1));
        Assert.Throws<NotRefinableException>(() => FirstRate(file));
        File.Delete(path);
        Assert.Throws<NotRefinableException>(() => FirstRate(file));
    }

    [Fact]
    public void A_long_pipe_is_read_once()
    {
        LabeledChain<WideDouble> file = ChainFile.Read(Pipe(Long), Tight);
        Assert.Equal(2, file.Chain.StateCount);
        Assert.Null(file.Chain.Origin);
    }

    private static Rational FirstRate(LabeledChain<WideDouble> file) =>
        file.Chain.Origin.In<Rational>(file.Chain.Sparse(new Work()).Pattern, new Work()).Values[0];

    /// <summary>A stream that cannot seek.</summary>
    private static GZipStream Pipe(string text)
    {
        var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
            zip.Write(Encoding.UTF8.GetBytes(text));
        packed.Position = 0;
        return new(packed, CompressionMode.Decompress);
    }
}
