namespace MarkovSolver.Chains;

/// <summary>What can be asked of a first passage.</summary>
internal enum PassageQuantity
{
    Probability,
    MeanTime,
    Variance,
    MeanTimeIfReached,
    MeanTimeToEnd,
    Reward,
    Visits,
    TimeSpent,
}

/// <summary>Where a run stops: in a target, or in a state to be avoided.</summary>
internal sealed record Stops(bool[] IsTarget, bool[]? IsAvoided)
{
    public Hitting<T> On<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T> =>
        new(matrix, kind, IsTarget, IsAvoided, work);
}

/// <summary>One quantity of a first passage, with the start or the reward rates that it needs.</summary>
internal sealed class PassageQuestion(
    Stops stops, PassageQuantity quantity, Start? start = null, ExactVector? rates = null) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        using Hitting<T> hitting = stops.On(matrix, kind, work);
        return Ask(hitting);
    }

    /// <summary>On factors that are already there.</summary>
    public Solution<T> Ask<T>(Hitting<T> hitting) where T : struct, IScalar<T> => quantity switch
    {
        PassageQuantity.Probability => hitting.Probability(),
        PassageQuantity.MeanTime => hitting.MeanTime(),
        PassageQuantity.Variance => TimeVariance.Of(hitting),
        PassageQuantity.MeanTimeIfReached => hitting.MeanTimeIfReached(),
        PassageQuantity.MeanTimeToEnd => hitting.TimeToEnd(),
        PassageQuantity.Reward => Reward(hitting),
        PassageQuantity.Visits => hitting.Visits(start!.In<T>()),
        _ => hitting.TimeSpent(start!.In<T>()),
    };

    private Solution<T> Reward<T>(Hitting<T> hitting) where T : struct, IScalar<T>
    {
        (T[] rounded, double roundings) = rates!.In<T>();
        return Solution<T>.BySign(rounded, hitting.Reward, roundings);
    }
}

/// <summary>The discounted reward until a run stops, from each state.</summary>
internal sealed class DiscountedRewardQuestion(Stops stops, ExactVector rates, Rational discountRate) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        (T[] rounded, double roundings) = rates.In<T>();
        var killed = new Stops([.. stops.IsTarget, true], stops.IsAvoided is null ? null : [.. stops.IsAvoided, false]);
        using Hitting<T> hitting = killed.On(Discounting.Kill(matrix, kind, discountRate, work), kind, work);
        return Discounting.Living(Solution<T>.BySign([.. rounded, T.Zero], hitting.Reward, roundings));
    }
}
