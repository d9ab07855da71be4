namespace MarkovSolver.Chains;

/// <summary>A vector of doubles of some width, so that each kernel is written once for x64 and Arm.</summary>
internal unsafe interface ISimd<TVector> where TVector : unmanaged
{
    /// <summary>The doubles in a vector.</summary>
    static abstract int Width { get; }

    /// <summary>Whether there are 32 vector registers, enough for an 8 × 3 tile of sums.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TVector Load(double* source);

    static abstract void Store(TVector value, double* target);

    static abstract TVector Broadcast(double value);

    /// <summary>left · right + addend, fused where the hardware can.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    /// <summary>The same with one rounding on any hardware.</summary>
    static abstract TVector FusedMultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Subtract(TVector left, TVector right);

    static abstract TVector Multiply(TVector left, TVector right);

    static abstract TVector Divide(TVector left, TVector right);

    /// <summary>The first lanes, with zeros in the rest.</summary>
    static abstract TVector KeepFirst(TVector value, int lanes);

    /// <summary>The smaller of the two in each lane, where a zero in <paramref name="value"/> does not count.</summary>
    static abstract TVector MinPositive(TVector least, TVector value);

    /// <summary>The pairwise sum of the lanes.</summary>
    static abstract double Sum(TVector value);

    static abstract bool AnyBelow(TVector value, double threshold);
}
