namespace MarkovSolver.Models;

/// <summary>The law of a service time itself, which is the stay of a job that never waits.</summary>
internal static class ServiceLaws<T> where T : struct, IScalar<T>
{
    public static TimeDistribution<T> Of(ServiceTime service, Work work) => service.Form switch
    {
        TimeForm.Mixture { Shape: null } fixedTimes => Discrete([.. fixedTimes.Parts.OrderBy(part => part.Mean)]),
        TimeForm.Mixture { Shape: { } shape, Parts: [var only] } when shape != 1 => Gamma(shape, only.Mean, work),
        TimeForm.Uniform uniform => Uniform(uniform.Low, uniform.High),
        TimeForm.Lognormal lognormal => new FormulaLaw<T>(time => Lognormal(lognormal, time, work)),
        _ => service.Form.Phases!().Law<T>(work),
    };

    private static FormulaLaw<T> Discrete((Rational Weight, Rational Time)[] atoms)
    {
        TimePoint<T> At(Rational time)
        {
            (Rational Weight, Rational Time)[] later = Array.FindAll(atoms, atom => atom.Time > time);
            Rational survival = Summation<Rational>.Of([.. later.Select(atom => atom.Weight)]);
            Rational Excess() => Summation<Rational>.Of([.. later.Select(atom => atom.Weight * (atom.Time - time))]);
            return FormulaLaw<T>.Point(1 - survival, survival, default, () => Excess());
        }

        Estimate<T>? Quantile(Rational probability) => atoms.First(atom => (probability -= atom.Weight).Sign <= 0).Time;
        return new(At, Quantile);
    }

    private static FormulaLaw<T> Uniform(Rational low, Rational high)
    {
        TimePoint<T> At(Rational time)
        {
            Rational left = high - Scalar.Min(Scalar.Max(time, low), high);
            Rational survival = left / (high - low);
            Rational density = time >= low && time < high ? 1 / (high - low) : 0;
            return FormulaLaw<T>.Point(1 - survival, survival, density, () => (survival * left / 2) + Scalar.Max(low - time, 0));
        }

        return new(At, probability => low + (probability * (high - low)));
    }

    private static FormulaLaw<T> Gamma(Rational shape, Rational mean, Work work) => new(time =>
    {
        Rational scale = mean / shape;
        if (Vanishing.Decays<T>((time / scale / 2) - (40 * shape)))
            return Vanishing.Point<T>();
        (Bounded<T> lower, Bounded<T> upper, Bounded<T> weight) = IncompleteGamma.Of<T>(shape, time / scale, work.Cancellation);
        Bounded<T> density = !time.IsZero ? weight / time : shape > 1 ? default : new(T.PositiveInfinity, 0);
        return FormulaLaw<T>.Point(lower, upper, density, () => ((mean - time) * upper) + (scale * weight));
    });

    /// <summary>The normal variable is a fraction with so many spare bits that its error costs less than a rounding.</summary>
    private static TimePoint<T> Lognormal(TimeForm.Lognormal law, Rational time, Work work)
    {
        if (time.IsZero)
            return FormulaLaw<T>.Point(default, Rational.One, default, () => law.Mean);
        int bits = Elementary.BitsOf<T>(() => "a lognormal integral") + 128 + (int)(1 / (law.Spread - 1)).Floor().GetBitLength();
        Rational variance = Elementary.LogFraction(law.Spread, bits);
        Rational sigma = Elementary.ExpFraction(Elementary.LogFraction(variance, bits) / 2, bits);
        Rational z = (Elementary.LogFraction(time / law.Mean, bits) + (variance / 2)) / sigma;
        Bounded<T> Loosened(Bounded<T> value) => value.Widen(Bounds.Times(value.Size, T.UnitRoundoff));
        Bounded<T> Tail(Rational at) => Loosened(IncompleteGamma.NormalTail<T>(at, work.Cancellation));
        Bounded<T> density = Loosened(IncompleteGamma.NormalDensity<T>(z, work.Cancellation) / (sigma * time));
        return FormulaLaw<T>.Point(Tail(-z), Tail(z), density, () => (law.Mean * Tail(z - sigma)) - (time * Tail(z)));
    }
}
