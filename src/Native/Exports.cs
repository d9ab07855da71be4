using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace MarkovSolver.Native;

/// <summary>The functions of c/markovsolver.h. No exception leaves them.</summary>
internal static unsafe class Exports
{
    private static readonly ConcurrentDictionary<ulong, CancellationTokenSource> Running = [];

    [UnmanagedCallersOnly(EntryPoint = "markov_call")]
    public static Result* Call(byte* request, Matrix* matrix, ulong ticket)
    {
        // It has no timer, so it needs no disposing, which a late cancellation could race with.
        CancellationTokenSource? stop = ticket == 0 ? null : Running[ticket] = new();
        try
        {
            byte[] text = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(request).ToArray();
            return Export(Dispatcher.Answer(text, matrix is null ? null : () => Import(*matrix), stop?.Token ?? default));
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
        finally
        {
            Running.TryRemove(ticket, out _);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "markov_cancel")]
    public static int Cancel(ulong ticket)
    {
        Running.TryGetValue(ticket, out CancellationTokenSource? stop);
        stop?.Cancel();
        return stop is null ? 0 : 1;
    }

    [UnmanagedCallersOnly(EntryPoint = "markov_free")]
    public static void Free(Result* result) => NativeMemory.Free(result);

    private static ChainMatrix Import(Matrix matrix)
    {
        bool isMissing =
            matrix.EntryCount != 0 && (matrix.Values is null || (matrix.RowStarts is not null && matrix.Columns is null));
        if (isMissing || matrix.StateCount is < 0 or int.MaxValue)
            throw new ArgumentException("The matrix lacks an array, or has an impossible size.");
        var values = new ReadOnlySpan<double>(matrix.Values, matrix.EntryCount);
        return matrix.RowStarts is null
            ? ChainMatrix.Dense(matrix.StateCount, values)
            : ChainMatrix.Sparse(new(matrix.RowStarts, matrix.StateCount + 1), new(matrix.Columns, matrix.EntryCount), values);
    }

    /// <summary>One block holds the result, its numbers and its text.</summary>
    private static Result* Export(Reply reply)
    {
        ReadOnlySpan<byte> json = reply.Finish();
        var result = (Result*)NativeMemory.Alloc(
            (nuint)(sizeof(Result) + (sizeof(double) * reply.NumberCount) + json.Length + 1));
        double* numbers = (double*)(result + 1);
        byte* text = (byte*)(numbers + reply.NumberCount);
        *result = new() { Json = text, Numbers = numbers, NumberCount = reply.NumberCount, HasFailed = reply.HasFailed ? 1 : 0 };
        foreach (double[] vector in reply.Vectors)
        {
            vector.CopyTo(new Span<double>(numbers, vector.Length));
            numbers += vector.Length;
        }

        json.CopyTo(new(text, json.Length));
        text[json.Length] = 0;
        return result;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct Matrix
    {
        public int StateCount, EntryCount;
        public double* Values;
        public int* RowStarts, Columns;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct Result
    {
        public byte* Json;
        public double* Numbers;
        public long NumberCount;
        public int HasFailed;
    }
}
