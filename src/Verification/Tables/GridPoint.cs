namespace MarkovSolver.Verification;

/// <summary>A point of an error table, and the exact quantities there.</summary>
internal sealed record GridPoint(Rational Rho, int Stages, Rational M, WaitConversion Conversion, Work Work)
{
    private const string RejectionName = "rejectionProbability";

    /// <summary>W of E_k/M/1.</summary>
    public Real Rejection() => Erlang(RejectionName, M);

    /// <summary>Q of E_k/M/1.</summary>
    public Real MeanWait() => Erlang("meanWait", M);

    /// <summary>W of D/M/1;m.</summary>
    public Real RegularRejection(Rational m) =>
        Real.Measure(new DM1(Rho, DM1.MParameter.CheckCount(m)), RejectionName, Work);

    /// <summary>The true f of (12). It is 1 by definition where nobody waits.</summary>
    public Real Weight() => M.IsZero ? 1 : Rejection() / Erlang(RejectionName, 0);

    private Real Erlang(string measure, Rational maxWait) =>
        Real.Measure(new EkM1(Rho, Stages, maxWait), measure, Work);
}
