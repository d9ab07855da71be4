using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Which factor a pass goes through, and on which side of it the vector stands.</summary>
internal enum FrontStep
{
    /// <summary>The lower factor from the left, with no right-hand side.</summary>
    NullVector,
    UpperFromLeft,
    LowerFromLeft,
    LowerFromRight,
    UpperFromRight,
}

/// <summary>Carries a vector through one front's block of a factor. One instance serves one thread.</summary>
/// <param name="factors">The factors.</param>
/// <param name="vector">By position; it is changed in place.</param>
/// <param name="largest">The order of the largest front that will be visited.</param>
/// <param name="cancellation">Is heeded at every row.</param>
internal sealed class FrontSubstitution<T>(
    Factorization<T> factors, T[] vector, int largest, CancellationToken cancellation)
    where T : struct, IField<T>
{
    // The vector's entries at the latest front's pivots, and then at its boundary.
    private readonly T[] local = new T[largest];
    private readonly T[] scratch = new T[largest];

    /// <summary>Does a step, and stores the pivots' entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Visit(int front, FrontStep step)
    {
        AssemblyTree tree = factors.Tree;
        Span<T> own = vector.AsSpan(tree.First(front), tree.Pivots(front));
        own.CopyTo(local);
        int size = own.Length;
        foreach (int position in tree.Boundary(front))
            local[size++] = vector[position];

        Span<T> entries = local.AsSpan(0, size);
        ReadOnlySpan<T> pivots = factors.Pivots.AsSpan(tree.First(front), own.Length);
        switch (step)
        {
            case FrontStep.NullVector:
                NullVector(factors.Lower[front], pivots, entries);
                break;
            case FrontStep.UpperFromLeft:
                UpperFromLeft(factors.Upper![front], pivots.Length, entries);
                break;
            case FrontStep.LowerFromLeft:
                LowerFromLeft(factors.Lower[front], pivots, entries);
                break;
            case FrontStep.LowerFromRight:
                LowerFromRight(factors.Lower[front], pivots, entries);
                break;
            case FrontStep.UpperFromRight:
                UpperFromRight(factors.Upper![front], pivots.Length, entries);
                break;
        }

        entries[..own.Length].CopyTo(own);
    }

    /// <summary>Stores the boundary's entries of the front that was just visited, which a forward step changes.</summary>
    public void StoreBoundary(int front)
    {
        int row = factors.Tree.Pivots(front);
        foreach (int position in factors.Tree.Boundary(front))
            vector[position] = local[row++];
    }

    private void NullVector(Block<T> lower, ReadOnlySpan<T> pivots, Span<T> x)
    {
        if (lower.TrySubstitute(x, pivots, cancellation))
            return;
        x[..pivots.Length].Clear();
        LowerFromLeft(lower, pivots, x);
    }

    /// <summary>What starts in a pivot moves on by its jump probabilities.</summary>
    private void UpperFromLeft(Block<T> upper, int pivots, Span<T> c)
    {
        for (int k = 0; k < pivots; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!c[k].IsZero)
                AddMultiple(c[(k + 1)..], upper.Row(k, k + 1, c.Length, scratch), c[k]);
        }
    }

    /// <summary>The time in a pivot is its inflow over its exit rate, and feeds the inflow of the earlier ones.</summary>
    private void LowerFromLeft(Block<T> lower, ReadOnlySpan<T> pivots, Span<T> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            cancellation.ThrowIfCancellationRequested();
            if (i < pivots.Length)
                x[i] /= pivots[i];
            if (!x[i].IsZero)
                AddMultiple(x, lower.Row(i, 0, Math.Min(i, pivots.Length), scratch), x[i]);
        }
    }

    /// <summary>A state earns its own reward, and what its excursions to the earlier pivots earn.</summary>
    private void LowerFromRight(Block<T> lower, ReadOnlySpan<T> pivots, Span<T> b)
    {
        for (int i = 0; i < b.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            b[i] = AddProducts(b[i], lower.Row(i, 0, Math.Min(i, pivots.Length), scratch), b);
            if (i < pivots.Length)
                b[i] /= pivots[i];
        }
    }

    /// <summary>A pivot adds what is earned after its jump to a later state.</summary>
    private void UpperFromRight(Block<T> upper, int pivots, Span<T> h)
    {
        for (int k = pivots - 1; k >= 0; k--)
        {
            cancellation.ThrowIfCancellationRequested();
            h[k] = AddProducts(h[k], upper.Row(k, k + 1, h.Length, scratch), h[(k + 1)..]);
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
