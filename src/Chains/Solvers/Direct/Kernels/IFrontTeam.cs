namespace MarkovSolver.Chains;

/// <summary>What the elimination of one front may draw on.</summary>
internal interface IFrontTeam
{
    Work Work { get; }

    Arena Arena { get; }

    /// <summary>The kernels, of one vector width for the whole factorisation.</summary>
    DoubleKernels Kernels { get; }

    /// <summary>The threads that a front may use now: its own, and those with nothing else to do.</summary>
    int AvailableThreads();

    /// <summary>Reports so many multiply-adds as done.</summary>
    void Advance(double products);
}
