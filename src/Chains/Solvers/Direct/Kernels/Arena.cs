using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>A stretch of uninitialised doubles in an <see cref="Arena"/>, aligned to a cache line.</summary>
internal readonly unsafe struct Lease(double* start, long length)
{
    public readonly double* Start = start;
    public readonly long Length = length;
}

/// <summary>
/// The native memory of one factorisation, released all at once. Fresh pages cost more than the arithmetic done on them,
/// so what a front gives back is handed out again, lowest address first, to later fronts and to the factors. Safe for several threads.
/// </summary>
/// <param name="expectedLength">About how many doubles will be needed. Pages that are never touched take no memory.</param>
internal sealed unsafe class Arena(long expectedLength) : IDisposable
{
    private readonly List<Segment> segments = [];

    // Ascending within each segment, with no two adjacent.
    private readonly List<(Segment Segment, long Offset, long Length)> free = [];

    public Lease Rent(long length)
    {
        length = (length + 7) & ~7L;
        lock (free)
        {
            int index = 0;
            while (index < free.Count && free[index].Length < length)
                index++;
            if (index == free.Count)
            {
                segments.Add(new(Math.Max(length, segments.Count == 0 ? expectedLength : expectedLength / 4)));
                free.Add((segments[^1], 0, segments[^1].Length));
            }

            (Segment segment, long offset, long available) = free[index];
            if (available == length)
                free.RemoveAt(index);
            else
                free[index] = (segment, offset + length, available - length);
            return new(segment.Start + offset, length);
        }
    }

    public void Return(Lease lease)
    {
        lock (free)
        {
            int number = segments.FindIndex(candidate => lease.Start >= candidate.Start && lease.Start < candidate.Start + candidate.Length), index = 0;
            (Segment segment, long offset, long length) = (segments[number], lease.Start - segments[number].Start, lease.Length);
            while (index < free.Count && (free[index].Segment == segment ? free[index].Offset < offset : segments.IndexOf(free[index].Segment) < number))
                index++;
            if (index < free.Count && free[index].Segment == segment && free[index].Offset == offset + length)
            {
                length += free[index].Length;
                free.RemoveAt(index);
            }

            if (index > 0 && free[index - 1] is var before && before.Segment == segment && before.Offset + before.Length == offset)
                free[index - 1] = (segment, before.Offset, before.Length + length);
            else
                free.Insert(index, (segment, offset, length));
        }
    }

    public void Dispose() => segments.ForEach(segment => segment.Dispose());

    private sealed class Segment : SafeHandle
    {
        public Segment(long length) : base(0, ownsHandle: true)
        {
            Length = length & ~7L;
            bool isHuge = length * sizeof(double) >= LargeArray.HugePage;
            handle = (nint)NativeMemory.AlignedAlloc((nuint)(length * sizeof(double)), isHuge ? LargeArray.HugePage : 64u);
            if (isHuge)
                LargeArray.PreferHugePages(Start, length * sizeof(double));
        }

        public double* Start => (double*)handle;

        public long Length { get; }

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            NativeMemory.AlignedFree(Start);
            return true;
        }
    }
}
