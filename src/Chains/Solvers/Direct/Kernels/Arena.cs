using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The native memory of one factorisation, released all at once. Fresh pages cost more than the arithmetic done on them,
/// so what a front gives back is handed out again, lowest address first, to later fronts and to the factors.
/// Safe for several threads.
/// </summary>
/// <param name="expectedLength">About how many doubles will be needed. Pages that are never touched take no memory.</param>
internal sealed unsafe class Arena(long expectedLength) : IDisposable
{
    /// <summary>The doubles in a cache line.</summary>
    private const long Line = 8;

    private readonly List<Segment> segments = [];

    // By segment and then by offset, with no two adjacent.
    private readonly List<Gap> free = [];
    private long rented;

    /// <summary>The memory that is rented and has not been given back.</summary>
    public long RentedBytes => sizeof(double) * Volatile.Read(ref rented);

    public Leftovers Leftovers { get; } = new();

    /// <summary>Room that is never given back, and need not be aligned.</summary>
    public Lease RentForGood(int length)
    {
        if (Leftovers.TryTake(length) is not { } reused)
            return Rent(length);
        lock (free)
            rented += length;
        return reused;
    }

    public Lease Rent(long length)
    {
        length = (length + Line - 1) & -Line;
        lock (free)
        {
            int index = 0;
            while (index < free.Count && free[index].Length < length)
                index++;
            if (index == free.Count)
                AddSegment(length);

            Gap gap = free[index];
            if (gap.Length == length)
                free.RemoveAt(index);
            else
                free[index] = new(gap.Segment, gap.Offset + length, gap.Length - length);
            rented += length;
            return new(segments[gap.Segment].Start + gap.Offset, length);
        }
    }

    public void Return(Lease lease)
    {
        lock (free)
        {
            rented -= lease.Length;
            int segment = 0;
            while (!segments[segment].Contains(lease.Start))
                segment++;
            var gap = new Gap(segment, lease.Start - segments[segment].Start, lease.Length);

            int index = 0;
            while (index < free.Count && free[index].Precedes(gap))
                index++;
            if (index < free.Count && gap.Touches(free[index]))
            {
                gap = gap.Through(free[index]);
                free.RemoveAt(index);
            }

            if (index > 0 && free[index - 1].Touches(gap))
                free[index - 1] = free[index - 1].Through(gap);
            else
                free.Insert(index, gap);
        }
    }

    /// <summary>Gives the large free stretches back to the system, once no more fronts will come.</summary>
    public void Trim()
    {
        lock (free)
        {
            foreach (Gap gap in free)
                Pages.Discard(segments[gap.Segment].Start + gap.Offset, gap.Length);
        }
    }

    public void Dispose()
    {
        segments.ForEach(segment => segment.Dispose());
        Leftovers.Dispose();
    }

    private void AddSegment(long leastLength)
    {
        long usualLength = segments.Count == 0 ? expectedLength : expectedLength / 4;
        var segment = new Segment(Math.Max(leastLength, usualLength));
        free.Add(new(segments.Count, 0, segment.Length));
        segments.Add(segment);
    }

    /// <summary>A free stretch of a segment.</summary>
    private readonly record struct Gap(int Segment, long Offset, long Length)
    {
        public bool Precedes(Gap other) => Segment == other.Segment ? Offset < other.Offset : Segment < other.Segment;

        /// <summary>Whether the next starts where this ends.</summary>
        public bool Touches(Gap next) => Segment == next.Segment && Offset + Length == next.Offset;

        public Gap Through(Gap next) => new(Segment, Offset, Length + next.Length);
    }

    private sealed class Segment : SafeHandle
    {
        public Segment(long length) : base(0, ownsHandle: true)
        {
            Length = length & -Line;
            long bytes = length * sizeof(double);
            bool isHuge = bytes >= LargeArray.HugePage;
            handle = (nint)NativeMemory.AlignedAlloc((nuint)bytes, isHuge ? LargeArray.HugePage : 64u);
            if (isHuge)
                LargeArray.PreferHugePages(Start, bytes);
        }

        public double* Start => (double*)handle;

        public long Length { get; }

        public override bool IsInvalid => handle == 0;

        public bool Contains(double* address) => address >= Start && address < Start + Length;

        protected override bool ReleaseHandle()
        {
            NativeMemory.AlignedFree(Start);
            return true;
        }
    }
}
