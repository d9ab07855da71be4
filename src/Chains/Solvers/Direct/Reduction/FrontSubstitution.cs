using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Carries vectors, by position, through one front's block of a factor. One instance serves one thread.</summary>
/// <param name="factors">The factors.</param>
/// <param name="step">The pass.</param>
/// <param name="cancellation">Is heeded at every row.</param>
internal sealed class FrontSubstitution<T>(Factorization<T> factors, FrontStep step, CancellationToken cancellation)
    where T : struct, IField<T>
{
    // A vector's entries at the latest front's pivots, and then at its boundary.
    private readonly T[] local = new T[factors.LargestFront];
    private readonly StepSpace space = new(factors.LargestFront, cancellation);
    private readonly AssemblyTree tree = factors.Tree;
    private readonly Block<T>[] blocks =
        step is FrontStep.LowerFromLeft or FrontStep.LowerFromRight ? factors.Lower : factors.Upper!;

    /// <summary>Small fronts are too short for the processor to see where the reading goes next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int front) => blocks[front].Prefetch(step, tree.Boundary(front).Length);

    /// <summary>A forward step, which changes the pivots' entries and adds to the boundary's.</summary>
    /// <param name="front">The front.</param>
    /// <param name="vector">It is changed in place, before the first position outside.</param>
    /// <param name="outside">
    /// Ascending positions that other threads may add to. They include all of the boundary from their first on.
    /// </param>
    /// <param name="spill">Takes what goes to those.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(int front, T[] vector, ReadOnlySpan<int> outside, Span<T> spill)
    {
        ReadOnlySpan<int> boundary = tree.Boundary(front);
        Span<T> added = local.AsSpan(tree.Pivots(front), boundary.Length);
        added.Clear();
        Step(front, vector, boundary.Length);

        int limit = outside.IsEmpty ? int.MaxValue : outside[0];
        int i = 0;
        for (; i < boundary.Length && boundary[i] < limit; i++)
        {
            Checkpoint.IfCostly<T>(cancellation);
            vector[boundary[i]] += added[i];
        }

        for (int slot = 0; i < boundary.Length; i++, slot++)
        {
            Checkpoint.IfCostly<T>(cancellation);
            if (outside[slot] != boundary[i])
                slot += outside[slot..].BinarySearch(boundary[i]);
            spill[slot] += added[i];
        }
    }

    /// <summary>A step back, which finds the pivots' entries from the boundary's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Back(int front, T[] vector)
    {
        ReadOnlySpan<int> boundary = tree.Boundary(front);
        Span<T> known = local.AsSpan(tree.Pivots(front), boundary.Length);
        for (int i = 0; i < boundary.Length; i++)
            known[i] = vector[boundary[i]];
        Step(front, vector, boundary.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Step(int front, T[] vector, int boundarySize)
    {
        cancellation.ThrowIfCancellationRequested();
        Span<T> own = vector.AsSpan(tree.First(front), tree.Pivots(front));
        Span<T> entries = local.AsSpan(0, own.Length + boundarySize);
        for (int k = 0; k < own.Length; k++)
            entries[k] = own[k];
        ReadOnlySpan<T> pivots = factors.Pivots.AsSpan(tree.First(front), own.Length);
        if (!blocks[front].TryStep(step, entries, pivots, space))
            StepByRows(blocks[front], pivots, entries);
        for (int k = 0; k < own.Length; k++)
            own[k] = entries[k];
    }

    private void StepByRows(Block<T> block, ReadOnlySpan<T> pivots, Span<T> entries)
    {
        switch (step)
        {
            case FrontStep.UpperFromLeft:
                UpperFromLeft(block, pivots.Length, entries);
                break;
            case FrontStep.LowerFromLeft:
                LowerFromLeft(block, pivots, entries);
                break;
            case FrontStep.LowerFromRight:
                LowerFromRight(block, pivots, entries);
                break;
            case FrontStep.UpperFromRight:
                UpperFromRight(block, pivots.Length, entries);
                break;
        }
    }

    private void UpperFromLeft(Block<T> upper, int pivots, Span<T> c)
    {
        for (int k = 0; k < pivots; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!c[k].IsZero)
                AddMultiple(c[(k + 1)..], upper.Row(k, k + 1, c.Length, scratch: []), c[k]);
        }
    }

    private void LowerFromLeft(Block<T> lower, ReadOnlySpan<T> pivots, Span<T> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            cancellation.ThrowIfCancellationRequested();
            if (i < pivots.Length)
                x[i] /= pivots[i];
            if (!x[i].IsZero)
                AddMultiple(x, lower.Row(i, 0, Math.Min(i, pivots.Length), scratch: []), x[i]);
        }
    }

    private void LowerFromRight(Block<T> lower, ReadOnlySpan<T> pivots, Span<T> b)
    {
        for (int i = 0; i < b.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            b[i] = AddProducts(b[i], lower.Row(i, 0, Math.Min(i, pivots.Length), scratch: []), b);
            if (i < pivots.Length)
                b[i] /= pivots[i];
        }
    }

    private void UpperFromRight(Block<T> upper, int pivots, Span<T> h)
    {
        for (int k = pivots - 1; k >= 0; k--)
        {
            cancellation.ThrowIfCancellationRequested();
            h[k] = AddProducts(h[k], upper.Row(k, k + 1, h.Length, scratch: []), h[(k + 1)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMultiple(Span<T> target, ReadOnlySpan<T> row, T factor)
    {
        for (int j = 0; j < row.Length; j++)
        {
            Checkpoint.IfCostly<T>(cancellation);
            target[j] += factor * row[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T AddProducts(T sum, ReadOnlySpan<T> row, ReadOnlySpan<T> values)
    {
        for (int j = 0; j < row.Length; j++)
        {
            Checkpoint.IfCostly<T>(cancellation);
            sum += row[j] * values[j];
        }

        return sum;
    }
}
