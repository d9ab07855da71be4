using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace MarkovSolver.Chains;

/// <summary>What every long computation carries: its options, its threads, and the means to report and to be cancelled.</summary>
internal sealed class Work
{
    private const double RefinementSeconds = 30;

    private static readonly SolverOptions Defaults = new();

    public Work(SolverOptions? options = null, CancellationToken cancellation = default)
    {
        Options = options ?? Defaults;
        Cancellation = cancellation;
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads, 1, nameof(Options.Threads));
        if (!(Options.Tolerance > 0))
            throw new ArgumentOutOfRangeException(nameof(options), "SolverOptions.Tolerance must be positive.");
    }

    public SolverOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    public long MemoryLimit => Options.MaxMemory ?? Limits.DefaultMemory;

    /// <summary>What all the repeats in more bits that serve this work may cost together.</summary>
    public Budget RefinementBudget => LazyInitializer.EnsureInitialized(ref field, () => new(RefinementSeconds));

    /// <summary>Declares the predicted cost of a step, which only a repeat in more bits has to keep within a budget.</summary>
    public void Spend(double seconds) => Options.Budget?.Spend(seconds);

    public Work With(SolverMethod method) => new(Options with { Method = method }, Cancellation);

    /// <summary>A checkpoint that only throws if the work was cancelled. It costs about as much as one addition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check() => Cancellation.ThrowIfCancellationRequested();

    /// <summary>The same for a loop over values: at each one that can be long, and at every 4,096th of fixed size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Tick<T>(int index)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>() || (index & 0xFFF) == 0)
            Check();
    }

    /// <summary>A checkpoint: reports, and throws if the work was cancelled.</summary>
    public void Report(string stage, double? fraction = null)
    {
        Check();
        Options.Progress?.Report(new(stage, fraction));
    }

    /// <summary>A checkpoint for tight loops, which acts on every 65,536th step.</summary>
    public void Step(string stage, long done, long total)
    {
        if ((done & 0xFFFF) == 0xFFFF)
            Report(stage, (double)done / total);
    }

    public void CheckMemory(double bytes, string what) => Limits.CheckMemory(bytes, Options.MaxMemory, what);

    /// <summary>Runs the tasks 0 to count − 1, starting them in that order.</summary>
    public void For(int count, Action<int> task) => For(count, Threads, task);

    public void For(int count, int threads, Action<int> task)
    {
        int next = -1;
        int Take() => Interlocked.Increment(ref next);
        OnThreads(Math.Min(count, threads), () =>
        {
            try
            {
                for (int index = Take(); index < count; index = Take())
                {
                    Check();
                    task(index);
                }
            }
            finally
            {
                // After a failure the other threads take no more tasks.
                Volatile.Write(ref next, count);
            }
        });
    }

    /// <summary>Computes a result while another thread, if there is one, does something else.</summary>
    public TResult Alongside<TResult>(Func<TResult> compute, Action? other)
    {
        TResult result = default!;
        For(other is null ? 1 : 2, task =>
        {
            if (task == 0)
                result = compute();
            else
                other!();
        });
        return result;
    }

    /// <summary>Splits 0 to count − 1 into ranges of a fixed length, so that results cannot depend on the threads.</summary>
    public void ForRanges(int count, int length, Action<int, int> task)
    {
        int ranges = (int)(((long)count + length - 1) / length);
        For(ranges, index => task(index * length, (int)Math.Min(count, (index + 1L) * length)));
    }

    /// <summary>The same, with a result from each range.</summary>
    public TResult[] OverRanges<TResult>(int count, int length, Func<int, int, TResult> task)
    {
        var results = new TResult[((long)count + length - 1) / length];
        ForRanges(count, length, (from, to) => results[from / length] = task(from, to));
        return results;
    }

    /// <summary>Runs the body once on each of so many threads, and throws the first failure as itself.</summary>
    public static void OnThreads(int threads, Action body)
    {
        if (threads <= 1)
        {
            body();
            return;
        }

        try
        {
            Parallel.For(0, threads, _ => body());
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
