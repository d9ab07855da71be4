using System.IO.Compression;
using System.Text;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>A damaged .pexp, DRN or NumPy file gives a chain or a clean refusal.</summary>
public class ExchangeMutationTests
{
    private static readonly byte[][] Splinters =
    [
        [], [0], [0xFF], [0xFF, 0xFF, 0xFF, 0x7F], [0, 0, 0, 0x80],
        .. "\n| |#|:|,|-|0|1|9|[|]|(|)|\"|!|&|=|@|//|D|1e999999|99999999999999999999|2147483647|# Labels\n|state|action"
            .Split('|').Select(Encoding.ASCII.GetBytes),
    ];

    private static readonly ReadOptions Small =
        new() { Kind = ChainKind.Ctmc, Solver = new() { MaxMemory = 20_000_000 } };

    [Theory]
    [InlineData(ExplicitFileTests.Bundle)]
    [InlineData(ExplicitFileTests.Pump)]
    [InlineData("# Transitions (CTMC)\n2 3\n0 0.5:1:a 1/2:1:b\n1 2:0 c\n# Transition rewards\n2 2\n0 1:1:b 2:1:a\n1\n")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.5D+01\n2 1 0.1-100\n")]
    public void Of_text(string sample) => Survive(Encoding.UTF8.GetBytes(sample), 700, content => content);

    [Fact]
    public void Of_a_dense_array() => Survive(NumPyTests.Npy("<f8", "(2, 2)", [0, 1, 2, 0]), 500, content => content);

    [Fact]
    public void Of_an_archive() => Survive(NumPyTests.Sparse("csr"), 1000, content => content);

    /// <summary>Each array is damaged before it is packed, so that the checksum does not catch it.</summary>
    [Theory]
    [InlineData("csr")]
    [InlineData("coo")]
    [InlineData("dia")]
    [InlineData("bsr")]
    public void Of_the_arrays_in_an_archive(string format)
    {
        byte[] archive = NumPyTests.Sparse(format);
        using var zip = new ZipArchive(new MemoryStream(archive));
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            using var array = new MemoryStream();
            entry.Open().CopyTo(array);
            Survive(array.ToArray(), 100, content => Replace(archive, entry.FullName, content));
        }
    }

    private static byte[] Replace(byte[] archive, string name, byte[] content)
    {
        using var copy = new MemoryStream();
        copy.Write(archive);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update))
        {
            using Stream stream = zip.GetEntry(name).Open();
            stream.SetLength(0);
            stream.Write(content);
        }

        return copy.ToArray();
    }

    private static void Survive(byte[] sample, int count, Func<byte[], byte[]> pack)
    {
        int refused = 0;
        Use(pack(sample));
        Gen.Select(
            Gen.Int[0, sample.Length], Gen.Int[-1, 6], Gen.OneOfConst(Splinters)).Array[1, 2].ForAll(count, edits =>
        {
            byte[] content = sample;
            foreach ((int place, int cut, byte[] splinter) in edits)
            {
                // Half the edits overwrite, which keeps the offsets of a binary file.
                int start = Math.Min(place, content.Length);
                int length = cut is < 0 or > 3 ? splinter.Length : cut;
                content = [.. content[..start], .. splinter, .. content[Math.Min(content.Length, start + length)..]];
            }

            try
            {
                Use(pack(content));
            }
            catch (MarkovException)
            {
                Interlocked.Increment(ref refused);
            }
        });
        Assert.InRange(refused, 1, count - 1);
    }

    private static void Use(byte[] content)
    {
        LabeledChain<WideDouble> file = ChainFile.Read(new MemoryStream(content), Small);
        Assert.All(file.Chain.Transitions(), move => Assert.True(move.Value.IsFinite && move.Value.Sign > 0));
        Assert.Equal(file.Chain.StateCount, file.Chain.States.Distinct().Count());
        for (int reward = 0; reward < file.RewardNames.Count; reward++)
            Assert.Equal(file.Chain.StateCount, file.RewardRates(reward).Count);
    }
}
