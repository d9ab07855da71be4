using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>The Matrix Market exchange format: coordinate and array; real, integer and pattern; general and symmetric.</summary>
internal static class MatrixMarketReader
{
    /// <summary>The comment that export writes, for a matrix whose kind its entries do not tell.</summary>
    public const string KindComment = "% kind: ";

    public static LabeledChain<T> Read<T>(Source source, ReadOptions options, Work work) where T : struct, IScalar<T>
    {
        var reader = new LineReader(source, work);
        Banner banner = ReadBanner(reader, options);
        ChainKind? kind = null;
        ReadOnlySpan<byte> line;
        while (reader.TryRead(out line) && line[0] == '%')
            kind = KindIn(Source.Text.GetString(line)) ?? kind;

        (long size, long count) = ReadSize(line, banner, reader);
        var memory = new ReadingMemory(work);
        int states = EntrySink<T>.Admit(size, count, memory, reader.Error);
        if (2 * count > source.Length)
        {
            throw reader.Error(Invariant(
                $"The header promises {count:N0} entries, but the file is far too short for them. It may have been cut off."));
        }

        var entries = new MatrixEntries<T>(source.Name, states, options.Transpose, options.Solver)
        {
            FirstRowNumber = 1,
            DeclaredKind = kind,
        };
        var sink = new EntrySink<T>(entries, memory);
        if (!banner.IsArray)
            sink.Expect(banner.IsSymmetric ? 2 * count : count, isCredible: source.Length is not null);
        ReadEntries(reader, sink, count, banner);
        List<string> notes = [];
        return new(sink.ToChain(options, notes), notes, options);
    }

    private static ChainKind? KindIn(string comment) => comment.TrimEnd() switch
    {
        KindComment + "ctmc" => ChainKind.Ctmc,
        KindComment + "dtmc" => ChainKind.Dtmc,
        _ => null,
    };

    private static Banner ReadBanner(LineReader reader, ReadOptions options)
    {
        reader.TryRead(out ReadOnlySpan<byte> line);
        string[] words =
            Source.Text.GetString(line).ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words is not ["%%matrixmarket" or "%matrixmarket", "matrix", string layout, string field, string symmetry])
            throw NoBanner(reader);
        if (field == "complex")
            throw reader.Error("The matrix is complex, but a chain's entries are real. Save its real part.");
        if (symmetry == "skew-symmetric")
            throw reader.Error("A skew-symmetric matrix has negative entries off its diagonal, so it is no chain.");

        bool hasValues = field is "real" or "double" or "integer" or "unsigned-integer";
        bool isPattern = field == "pattern" && layout == "coordinate";
        bool isSymmetric = symmetry is "symmetric" or "hermitian";
        if (layout is not ("coordinate" or "array") || !(hasValues || isPattern) || !(isSymmetric || symmetry == "general"))
            throw NoBanner(reader);
        if (isPattern && !options.Normalize && options.Kind != ChainKind.Ctmc)
        {
            throw reader.Error("The file has a pattern but no values. "
                + "Add ReadOptions.Normalize for the random walk on it, or ReadOptions.Kind = Ctmc for rates of 1.");
        }

        return new(IsArray: layout == "array", isPattern, isSymmetric);
    }

    private static ChainFormatException NoBanner(LineReader reader) =>
        reader.Error("A Matrix Market file begins with a line such as '%%MatrixMarket matrix coordinate real general'.");

    private static (long States, long Count) ReadSize(ReadOnlySpan<byte> line, Banner banner, LineReader reader)
    {
        long rows = Words.TakeCount(ref line);
        long columns = Words.TakeCount(ref line);
        long count = banner.IsArray ? 0 : Words.TakeCount(ref line);
        if (rows < 0 || columns < 0 || count < 0 || !IsEnd(line))
        {
            string third = banner.IsArray ? "" : ", then the number of entries";
            throw reader.Error($"Expected the size here: rows and columns{third}, as whole numbers.");
        }

        if (rows != columns)
            throw reader.Error(Invariant($"The matrix is {rows:N0} × {columns:N0}, but a chain's matrix is square."));
        if (banner.IsArray && rows <= Limits.MaxStates)
            count = banner.IsSymmetric ? rows * (rows + 1) / 2 : rows * rows;
        return (rows, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsEnd(ReadOnlySpan<byte> rest) => rest.IsEmpty || rest[0] == '%';

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadEntries<T>(LineReader reader, EntrySink<T> sink, long count, Banner banner)
        where T : struct, IScalar<T>
    {
        var numbers = new NumberReader(reader);
        int size = sink.StateCount;
        bool wantsShares = sink.WantsShares;
        long read = 0;
        long row = 0;
        long column = 1;
        int triangle = 0;
        for (; reader.TryRead('%', out ReadOnlySpan<byte> line); read++)
        {
            if (read == count)
                throw TooMany(count, reader);
            if (!banner.IsArray)
            {
                row = Words.TakeCount(ref line);
                column = Words.TakeCount(ref line);
            }
            else if (row < size)
            {
                row++;
            }
            else
            {
                column++;
                row = banner.IsSymmetric ? column : 1;
            }

            if ((ulong)(row - 1) >= (ulong)size || (ulong)(column - 1) >= (ulong)size)
                throw BadPlace(size, reader);
            double share = 0;
            T value = banner.IsPattern ? T.One : numbers.Take<T>(ref line, wantsShares, out share);
            if (!IsEnd(line))
                throw reader.Error(Words.Quote(line) + " follows the value. Each line holds one entry.");
            sink.Add((int)row - 1, (int)column - 1, value, share, reader.Number);
            if (!banner.IsSymmetric || row == column)
                continue;

            int side = Math.Sign(row - column);
            if (side == -triangle)
                throw BothTriangles(reader);
            triangle = side;
            sink.Add((int)column - 1, (int)row - 1, value, share, reader.Number);
        }

        if (read < count)
            throw TooFew(read, count, reader);
    }

    private static ChainFormatException TooMany(long count, LineReader reader) =>
        reader.Error(Invariant($"The header promises {count:N0} entries, but there are more. Mend the header."));

    private static ChainFormatException TooFew(long read, long count, LineReader reader) => reader.Error(
        Invariant(
            $"The file ends after {read:N0} of the {count:N0} entries that its header promises. It may have been cut off."));

    private static ChainFormatException BadPlace(int size, LineReader reader) => reader.Error(
        Invariant($"Expected a row and a column, each from 1 to {size:N0}, and then a value. Matrix Market counts from 1."));

    private static ChainFormatException BothTriangles(LineReader reader) => reader.Error(
        "A symmetric file lists one triangle, but this has entries in both. "
        + "If it lists every entry, call it 'general' in the first line.");

    private readonly record struct Banner(bool IsArray, bool IsPattern, bool IsSymmetric);
}
