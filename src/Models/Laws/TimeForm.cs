namespace MarkovSolver.Models;

/// <summary>What kind of law a <see cref="ServiceTime"/> is, with its parameters.</summary>
internal abstract record TimeForm
{
    /// <summary>Its phases; null if it is not of phase type.</summary>
    public virtual Func<Phases>? Phases => null;

    /// <summary>Their number, which is known before they are built.</summary>
    public virtual double PhaseCount => 0;

    /// <summary>E[Sʳ], for r from 1 to 3.</summary>
    public abstract Rational Moment(int order);

    public abstract TimeForm Times(Rational factor);

    public abstract CountDistribution Arrivals(ServiceTime service, Rational lambda);

    /// <summary>Of gamma laws with one shape, or of fixed times if there is none.</summary>
    internal sealed record Mixture(Rational? Shape, (Rational Weight, Rational Mean)[] Parts) : TimeForm
    {
        public override Func<Phases>? Phases =>
            Shape is { IsInteger: true } stages ? () => Models.Phases.ErlangMixture((int)stages.Numerator, Parts) : null;

        public override double PhaseCount => Shape is { IsInteger: true } stages ? stages.ToDouble() * Parts.Length : 0;

        public override Rational Moment(int order)
        {
            Rational moment = Summation<Rational>.Of([.. Parts.Select(part => part.Weight * Rational.Pow(part.Mean, order))]);
            for (int power = 1; power < order && Shape is { } shape; power++)
                moment *= 1 + (power / shape);
            return moment;
        }

        public override TimeForm Times(Rational factor) =>
            new Mixture(Shape, Array.ConvertAll(Parts, part => (part.Weight, part.Mean * factor)));

        public override CountDistribution Arrivals(ServiceTime service, Rational lambda) =>
            new MixedArrivals(service, lambda, Shape, Parts);
    }

    internal sealed record Uniform(Rational Low, Rational High) : TimeForm
    {
        public override Rational Moment(int order) =>
            (Rational.Pow(High, order + 1) - Rational.Pow(Low, order + 1)) / ((order + 1) * (High - Low));

        public override TimeForm Times(Rational factor) => new Uniform(Low * factor, High * factor);

        public override CountDistribution Arrivals(ServiceTime service, Rational lambda) =>
            new UniformArrivals(service, lambda, Low, High);
    }

    /// <param name="Mean">E[S].</param>
    /// <param name="Spread">E[S²] / E[S]².</param>
    internal sealed record Lognormal(Rational Mean, Rational Spread) : TimeForm
    {
        public override Rational Moment(int order) => Rational.Pow(Mean, order) * Rational.Pow(Spread, order * (order - 1) / 2);

        public override TimeForm Times(Rational factor) => new Lognormal(Mean * factor, Spread);

        public override CountDistribution Arrivals(ServiceTime service, Rational lambda) =>
            new LognormalArrivals(service, lambda);
    }

    /// <summary>A phase-type time, multiplied by a scale.</summary>
    internal sealed record Phased(PhaseType Law, Rational Scale) : TimeForm
    {
        public override Func<Phases> Phases => () => Law.Phases(Scale);

        public override double PhaseCount => Law.Order;

        public override Rational Moment(int order) => Law.Moments[order - 1] * Rational.Pow(Scale, order);

        public override TimeForm Times(Rational factor) => new Phased(Law, Scale * factor);

        public override CountDistribution Arrivals(ServiceTime service, Rational lambda) =>
            new PhaseTypeArrivals(service, lambda, Law, Scale);
    }
}
