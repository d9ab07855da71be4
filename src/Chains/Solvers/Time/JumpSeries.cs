namespace MarkovSolver.Chains;

/// <summary>Two weighted sums of the vectors v, v P, v P², …</summary>
internal interface IJumpSeries<T> where T : struct, IScalar<T>
{
    T[] Current { get; }

    T[] Point { get; }

    T[]? Integral { get; }

    /// <summary>What underflow may have taken, for a vector of norm 1.</summary>
    WideDouble Lost { get; }

    /// <summary>Adds the current vector to each sum with its weight, and moves it one jump on.</summary>
    void AddAndJump(T pointWeight, T integralWeight);
}

/// <summary>The series in the scalar itself.</summary>
internal sealed class PlainJumpSeries<T>(JumpMatrix<T> jumps, T[] start, bool keepsIntegral, Work work) : IJumpSeries<T>
    where T : struct, IScalar<T>
{
    private T[] current = Vectors.Map(start, value => value, work);
    private T[] next = LargeArray.Zeroed<T>(start.Length, work);

    public T[] Current => current;

    public T[] Point { get; } = LargeArray.Zeroed<T>(start.Length, work);

    public T[]? Integral { get; } = keepsIntegral ? LargeArray.Zeroed<T>(start.Length, work) : null;

    public WideDouble Lost => 0;

    public void AddAndJump(T pointWeight, T integralWeight)
    {
        for (int state = 0; state < current.Length; state++)
        {
            work.Tick<T>(state);
            Point[state] += pointWeight * current[state];
            Integral?[state] += integralWeight * current[state];
            next[state] = jumps.Gather(state, current, work);
        }

        (current, next) = (next, current);
    }
}
