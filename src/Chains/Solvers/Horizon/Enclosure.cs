namespace MarkovSolver.Chains;

/// <summary>A non-negative vector with a bound on the error of each entry, and on the norm of all those errors.</summary>
internal sealed record Enclosure<T>(T[] Values, WideDouble[] Errors, WideDouble Total, Direction Direction)
    where T : struct, IScalar<T>
{
    /// <summary>With this relative error on top.</summary>
    public Enclosure<T> Widened(WideDouble relative)
    {
        WideDouble Widen(WideDouble size, WideDouble error) => Bounds.Add(error, Bounds.Times(relative, Bounds.Add(size, error)));
        return this with
        {
            Errors = [.. Values.Zip(Errors, (value, error) => Widen(value.ToWideDouble(), error))],
            Total = Widen(Norms.Of(Norms.Sizes(Values), Direction) * 1.001, Total),
        };
    }

    /// <param name="origin">Names the method.</param>
    /// <param name="missing">What may be missing besides, from all the entries together.</param>
    public Solution<T> ToSolution(Provenance origin, WideDouble missing)
    {
        WideDouble relative =
            Values.Zip(Errors, (value, error) => Bounds.Relative(Bounds.Add(error, missing), value.ToWideDouble())).Max();
        var provenance =
            new Provenance(origin.Method, origin.Reason, Roundoff.FromBound<T>(relative), Bounds.Add(Total, missing));
        WideDouble[] errors = Errors;
        return new(Values, provenance) { Errors = state => errors[state], Missing = missing, HasSumBound = true };
    }
}
