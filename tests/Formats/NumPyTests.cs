using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

/// <summary>
/// Files put together from the format's description, for the generator with the rates 0→1: 1, 1→2: 2, 1→0: 4 and 2→0: 2.
/// </summary>
public class NumPyTests
{
    private const string Steady = "3/4 1/8 1/8";

    private static readonly double[] ByRows = [-1, 1, 0, 4, -6, 2, 2, 0, -2];
    private static readonly double[] ByColumns = [-1, 4, 2, 1, -6, 0, 0, 2, -2];

    public static byte[] Npy(string type, string shape, double[] values, bool isColumnMajor = false, int version = 1) =>
        Npy(type, shape, [.. values.SelectMany(value => Bytes(type, value))], isColumnMajor, version);

    public static byte[] Word(string word) => Npy($"|S{word.Length}", "()", Encoding.ASCII.GetBytes(word));

    public static byte[] Sparse(string format, CompressionLevel level = CompressionLevel.Optimal)
    {
        (string, byte[])[] own = format switch
        {
            "csr" => [List("indptr", 0, 2, 5, 7), List(
                "indices", 0, 1, 2, 0, 1, 0, 2), ("data", Npy("<f8", "(7,)", [-1.0, 1, 2, 4, -6, 2, -2]))],
            "csc" => [List("indptr", 0, 3, 5, 7), List(
                "indices", 0, 1, 2, 0, 1, 1, 2), ("data", Npy("<i8", "(7,)", [-1.0, 4, 2, 1, -6, 2, -2]))],
            "coo" => [List("row", 2, 1, 0, 1, 1), List("col", 0, 0, 1, 2, 0), ("data", Npy("<f4", "(5,)", [2.0, 3, 1, 2, 1]))],
            "dia" => [List("offsets", 1, -1, -2), ("data", Npy("<f8", "(3, 3)", [double.NaN, 1, 2, 4, 0, 9, 2, 9, 9]))],
            _ => [List("indptr", 0, 3), List("indices", 0, 1, 2), ("data", Npy("<f8", "(3, 3, 1)", ByRows, isColumnMajor: true))],
        };
        return Zip(level, [.. own, ("format", Word(format)), List("shape", 3, 3)]);
    }

    [Theory]
    [InlineData("<f8", false, 1)]
    [InlineData(">f8", true, 2)]
    [InlineData("<f4", true, 3)]
    [InlineData(">f2", false, 1)]
    [InlineData("|i1", false, 1)]
    [InlineData(">i2", true, 1)]
    [InlineData("<i4", false, 1)]
    [InlineData(">i8", false, 1)]
    public void Dense_arrays_are_read(string type, bool isColumnMajor, int version) =>
        Assert.Equal(Steady, Read(Npy(type, "(3, 3)", isColumnMajor ? ByColumns : ByRows, isColumnMajor, version)).Steady());

    [Theory]
    [InlineData("<f8", 0.1, "1/10")]
    [InlineData("|u1", 200, "200")]
    [InlineData(">u8", 1e19, "10000000000000000000")]
    [InlineData("|b1", 1, "1")]
    public void A_value_is_the_number_that_it_prints_as(string type, double value, string rate) => Assert.Equal(
        Q(rate), Read(Npy(type, "(2, 2)", [0, value, 0, 0]), new() { Kind = ChainKind.Ctmc }).Chain.Transitions().Single().Value);

    [Theory]
    [InlineData("csr")]
    [InlineData("csc")]
    [InlineData("coo")]
    [InlineData("dia")]
    [InlineData("bsr")]
    public void Sparse_matrices_are_read(string format) =>
        Assert.Equal(Steady, Read(Sparse(format), new() { Kind = ChainKind.Ctmc }).Steady());

    [Fact]
    public void The_matrix_is_found_among_other_arrays()
    {
        (string, byte[]) generator = ("Q", Npy("<f8", "(3, 3)", ByRows));
        LabeledChain<Rational> file = Read(Zip(CompressionLevel.Optimal, List("start", 1, 0, 0), generator));
        Assert.Equal(Steady, file.Steady());
        Assert.Contains("'start'", Assert.Single(file.Notes), StringComparison.Ordinal);

        byte[] two = Zip(CompressionLevel.Optimal, ("P", Npy("<f8", "(1, 1)", [1.0])), generator);
        Assert.Contains("'P', 'Q'", Refusal(two), StringComparison.Ordinal);
        Assert.Equal(Steady, Read(two, new() { Table = "Q" }).Steady());
    }

    [Theory]
    [InlineData("|O", "()", "pickles are never loaded")]
    [InlineData("<c16", "(1, 1)", "complex")]
    [InlineData("<f16", "(1, 1)", "long doubles")]
    [InlineData("<U3", "(1, 1)", "not numbers")]
    [InlineData("<f8", "(2, 3)", "(2, 3)")]
    [InlineData("<f8", "(3, 3)", "cut off")]
    [InlineData("<f8", "(99999999999, 99999999999)", "limit")]
    public void Other_arrays_are_refused(string type, string shape, string cause) =>
        Assert.Contains(cause, Refusal(Npy(type, shape, new byte[16])), StringComparison.Ordinal);

    [Fact]
    public void A_value_that_is_not_finite_is_refused() =>
        Assert.Contains("NaN", Refusal(Npy("<f8", "(1, 1)", [double.NaN])), StringComparison.Ordinal);

    [Fact]
    public void A_changed_bit_is_noticed()
    {
        byte[] archive = Sparse("csr", CompressionLevel.NoCompression);
        archive[archive.AsSpan().IndexOf(BitConverter.GetBytes(4.0))] ^= 1;
        Assert.Contains("damaged", Refusal(archive), StringComparison.Ordinal);
    }

    [Fact]
    public void What_unpacks_to_too_much_is_refused()
    {
        byte[] ones = new byte[2000 * 2000];
        Array.Fill(ones, (byte)1);
        byte[] bomb = Zip(CompressionLevel.Optimal, ("a", Npy("|u1", "(2000, 2000)", ones)));
        var small = new ReadOptions { Normalize = true, Solver = new() { MaxMemory = 10_000_000 } };
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<LimitExceededException>(() => ChainFile.Read(new MemoryStream(bomb), small));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 12_500_000);

        byte[] crowd =
            Zip(CompressionLevel.NoCompression, [.. Enumerable.Range(0, 1001).Select(k => ($"a{k}", Array.Empty<byte>()))]);
        Assert.Contains("limit of 1,000", Refusal(crowd), StringComparison.Ordinal);
    }

    [Fact]
    public void A_dense_export_is_what_numpy_would_write()
    {
        byte[] original = Npy("<f8", "(3, 3)", ByRows);
        using var written = new MemoryStream();
        ChainFile.Write(ChainFile.Read(new MemoryStream(original)), written, ExportFormat.Npy);
        Assert.Equal(original, written.ToArray());
    }

    [Fact]
    public void What_numpy_cannot_hold_is_not_written()
    {
        using var written = new MemoryStream();
        Assert.Throws<LimitExceededException>(() =>
            ChainFile.Write(Read("ctmc\n0 1 1e-400\n1 0 1\n"), written, ExportFormat.Npz));
        Assert.Throws<LimitExceededException>(() => ChainFile.Write(Read("ctmc\n0 20000 1\n"), written, ExportFormat.Npy));
        Assert.Equal(0, written.Length);
    }

    private static string Refusal(byte[] content) => Assert.Throws<ChainFormatException>(() => Read(content)).Message;

    private static (string, byte[]) List(string name, params double[] values) =>
        (name, Npy("<i4", $"({values.Length},)", values));

    private static byte[] Npy(string type, string shape, byte[] items, bool isColumnMajor = false, int version = 1)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {isColumnMajor}, 'shape': {shape}, }}".PadRight(117) + "\n";
        byte[] length = BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)];
        return [0x93, .. "NUMPY"u8, (byte)version, 0, .. length, .. Encoding.ASCII.GetBytes(header), .. items];
    }

    private static byte[] Bytes(string type, double value)
    {
        byte[] bytes = type[1..] switch
        {
            "f8" => BitConverter.GetBytes(value),
            "f4" => BitConverter.GetBytes((float)value),
            "f2" => BitConverter.GetBytes((Half)value),
            _ => MemoryMarshal.AsBytes<Int128>([(Int128)value])[..(type[2] - '0')].ToArray(),
        };
        if (type[0] == '>')
            Array.Reverse(bytes);
        return bytes;
    }

    public static byte[] Zip(CompressionLevel level, params (string Name, byte[] Content)[] arrays)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in arrays)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name + ".npy", level);
                entry.LastWriteTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
