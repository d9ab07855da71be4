using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The managed memory that ordering a large chain has used and dropped. The collector would keep those pages idle while the
/// factors took fresh ones, so the factors take these first. Safe for several threads.
/// </summary>
internal sealed class Leftovers : IDisposable
{
    private readonly List<Pin> pins = [];
    private long bytesLeft;

    /// <summary>Runs a full collection, which only a long factorisation pays for.</summary>
    public void Gather()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: false);
        GCMemoryInfo heap = GC.GetGCMemoryInfo();
        bytesLeft = heap.TotalCommittedBytes - heap.HeapSizeBytes + heap.FragmentedBytes;
    }

    /// <summary>Room that is never given back, if there is some left.</summary>
    public unsafe Lease? TryTake(int length)
    {
        if (Interlocked.Add(ref bytesLeft, -(long)sizeof(double) * length) < 0)
            return null;
        var pin = new Pin(GC.AllocateUninitializedArray<double>(length));
        lock (pins)
            pins.Add(pin);
        return new((double*)pin.Start, length);
    }

    public void Dispose() => pins.ForEach(pin => pin.Dispose());

    private sealed class Pin : SafeHandle
    {
        public Pin(double[] array) : base(0, ownsHandle: true) =>
            handle = GCHandle.ToIntPtr(GCHandle.Alloc(array, GCHandleType.Pinned));

        public nint Start => GCHandle.FromIntPtr(handle).AddrOfPinnedObject();

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            GCHandle.FromIntPtr(handle).Free();
            return true;
        }
    }
}
