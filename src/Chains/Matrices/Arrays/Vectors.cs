namespace MarkovSolver.Chains;

/// <summary>Passes over whole vectors, with checkpoints: in long numbers even one pass takes seconds.</summary>
internal static class Vectors
{
    public static T[] Tabulate<T>(int length, Func<int, T> entry, Work work)
    {
        T[] vector = LargeArray.Uninitialized<T>(length);
        for (int index = 0; index < length; index++)
        {
            work.Tick<T>(index);
            vector[index] = entry(index);
        }

        return vector;
    }

    public static TResult[] Map<T, TResult>(T[] vector, Func<T, TResult> map, Work work) =>
        Tabulate(vector.Length, index => map(vector[index]), work);

    public static T[] Add<T>(T[] left, T[] right, Work work) where T : struct, IScalar<T> =>
        Tabulate(left.Length, index => left[index] + right[index], work);

    /// <summary>The same sum, term for term, as <see cref="Summation{T}.Of"/>.</summary>
    public static T Sum<T>(ReadOnlySpan<T> terms, Work work) where T : struct, IScalar<T>
    {
        work.Check();
        if (terms.Length <= Scalar.Batch<T>())
            return Summation<T>.Of(terms);
        int half = terms.Length / 2;
        return Sum(terms[..half], work) + Sum(terms[half..], work);
    }

    /// <summary>The largest entry of a vector that is not negative.</summary>
    public static T Max<T>(T[] vector, Work work) where T : struct, IScalar<T>
    {
        T largest = T.Zero;
        for (int index = 0; index < vector.Length; index++)
        {
            work.Tick<T>(index);
            largest = Scalar.Max(largest, vector[index]);
        }

        return largest;
    }
}
