using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>The five layouts in which scipy.sparse.save_npz stores a matrix. Repeated entries add up, as they do there.</summary>
internal sealed class SparseArrays<T>(NpzArchive archive, NpyArray data, EntrySink<T> sink, ReadingMemory memory)
    where T : struct, IScalar<T>
{
    private readonly int size = sink.StateCount;

    public void Read(string format)
    {
        int dimensions = format switch
        {
            "csr" or "csc" or "coo" => 1,
            "dia" => 2,
            "bsr" => 3,
            _ => throw archive.Error(
                $"The sparse format {Source.Quote(format)} is not csr, csc, coo, bsr or dia. Save it with tocsr()."),
        };
        if (data.Shape.Length != dimensions)
            throw data.Error($"The shape {data.ShapeText} does not suit the format {format}.");
        if (dimensions == 1)
            sink.Expect(data.Count, isCredible: false);

        if (format == "coo")
            ReadCoordinates();
        else if (format == "dia")
            ReadDiagonals();
        else if (format == "bsr")
            ReadBlocks();
        else
            ReadCompressed(byColumns: format == "csc");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCoordinates()
    {
        NpyArray rows = archive.Open("row").AsIndices(data.Count);
        NpyArray columns = archive.Open("col").AsIndices(data.Count);
        for (long entry = 0; entry < data.Count; entry++)
            Add(rows.NextIndex(size), columns.NextIndex(size), data.NextValue<T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCompressed(bool byColumns)
    {
        NpyArray pointers = OpenPointers(size);
        NpyArray indices = archive.Open("indices").AsIndices(data.Count);
        int entry = 0;
        for (int major = 0; major < size; major++)
        {
            for (int end = NextEnd(pointers, entry); entry < end; entry++)
            {
                int minor = indices.NextIndex(size);
                Add(byColumns ? minor : major, byColumns ? major : minor, data.NextValue<T>());
            }
        }
    }

    /// <summary>
    /// Item (k, j) lies in column j, and offset k above the main diagonal. What falls outside the matrix is padding.
    /// </summary>
    private void ReadDiagonals()
    {
        long count = data.Shape[0];
        long width = data.Shape[1];
        NpyArray stored = archive.Open("offsets").AsIndices(count);
        memory.Take((double)sizeof(int) * count);
        int[] offsets = LargeArray.Uninitialized<int>((int)count);
        for (int k = 0; k < count; k++)
            offsets[k] = (int)Math.Clamp(stored.NextInteger(), -size, size);
        for (long item = 0; item < data.Count; item++)
        {
            long diagonal = data.IsColumnMajor ? item % count : item / width;
            long column = data.IsColumnMajor ? item / count : item % width;
            long row = column - offsets[diagonal];
            if (column < size && row >= 0 && row < size)
                Add((int)row, (int)column, data.NextValue<T>());
            else
                data.NextInteger();
        }
    }

    /// <summary>Compressed rows whose entries are dense blocks.</summary>
    private void ReadBlocks()
    {
        long count = data.Shape[0];
        long height = data.Shape[1];
        long width = data.Shape[2];
        if (height == 0 || width == 0 || size % height != 0 || size % width != 0)
            throw data.Error(Invariant($"Blocks of {height:N0} × {width:N0} do not tile a matrix of {size:N0} rows."));
        (int Row, int Column)[] corners = ReadCorners((int)height, (int)width, out int used);
        for (long item = 0; item < data.Count; item++)
        {
            long block = data.IsColumnMajor ? item % count : item / (height * width);
            long down = data.IsColumnMajor ? item / count % height : item / width % height;
            long across = data.IsColumnMajor ? item / (count * height) : item % width;
            if (block < used)
                Add(corners[block].Row + (int)down, corners[block].Column + (int)across, data.NextValue<T>());
            else
                data.NextInteger();
        }
    }

    private (int Row, int Column)[] ReadCorners(int height, int width, out int used)
    {
        NpyArray pointers = OpenPointers(size / height);
        NpyArray indices = archive.Open("indices").AsIndices(data.Shape[0]);
        memory.Take(2.0 * sizeof(int) * indices.Count);
        (int Row, int Column)[] corners = LargeArray.Uninitialized<(int, int)>((int)indices.Count);
        used = 0;
        for (int row = 0; row < size; row += height)
        {
            for (int end = NextEnd(pointers, used); used < end; used++)
                corners[used] = (row, indices.NextIndex(size / width) * width);
        }

        return corners;
    }

    private NpyArray OpenPointers(int rows)
    {
        NpyArray pointers = archive.Open("indptr").AsIndices(rows + 1L);
        return pointers.NextInteger() == 0 ? pointers : throw pointers.Error("It must begin with 0.");
    }

    private int NextEnd(NpyArray pointers, int start)
    {
        int end = pointers.NextIndex(data.Shape[0] + 1);
        return end >= start ? end : throw pointers.Error(Invariant($"It must never fall, but goes from {start:N0} to {end:N0}."));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int row, int column, T value)
    {
        if (!value.IsZero)
            sink.Add(row, column, value, share: 0, line: 0);
    }
}
