using System.Diagnostics;

namespace MarkovSolver.Models;

/// <summary>Computes a long sequence on several threads, and yields it in order. Only a few batches are in flight.</summary>
internal static class OrderedBatches
{
    private const int LargestBatch = 1000;
    private const int BatchesPerThread = 4;

    /// <summary>Batches are sized to take about this long: little overhead, and little to lose to a kill.</summary>
    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(20);

    /// <summary>The items 0 to count − 1. When the reader stops, so does the work.</summary>
    public static IEnumerable<TItem[]> Of<TItem>(long count, Func<long, CancellationToken, TItem> itemAt, Work work)
    {
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(work.Cancellation);
        CancellationToken stop = abandon.Token;
        TaskScheduler scheduler =
            new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, work.Threads).ConcurrentScheduler;
        Task<Batch<TItem>> Start(long first, int length) =>
            Task.Factory.StartNew(
                () => Compute(first, length, itemAt, stop), stop, TaskCreationOptions.None, scheduler);

        var pending = new Queue<Task<Batch<TItem>>>();
        long next = 0;
        int size = 1;
        try
        {
            while (next < count || pending.Count > 0)
            {
                for (; next < count && pending.Count < (long)BatchesPerThread * work.Threads; next += size)
                    pending.Enqueue(Start(next, (int)Math.Min(size, count - next)));
                Batch<TItem> batch = pending.Dequeue().WaitAsync(work.Cancellation).GetAwaiter().GetResult();
                double fitting = batch.Items.Length * (BatchTime / (batch.Time + TimeSpan.FromMicroseconds(1)));
                size = (int)Math.Clamp(fitting, 1, Math.Min(2 * size, LargestBatch));
                yield return batch.Items;
            }
        }
        finally
        {
            abandon.Cancel();
        }
    }

    private static Batch<TItem> Compute<TItem>(
        long first, int length, Func<long, CancellationToken, TItem> itemAt, CancellationToken stop)
    {
        long started = Stopwatch.GetTimestamp();
        var items = new TItem[length];
        for (int offset = 0; offset < length; offset++)
        {
            stop.ThrowIfCancellationRequested();
            items[offset] = itemAt(first + offset, stop);
        }

        return new(items, Stopwatch.GetElapsedTime(started));
    }

    private sealed record Batch<TItem>(TItem[] Items, TimeSpan Time);
}
