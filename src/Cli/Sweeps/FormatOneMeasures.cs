namespace MarkovSolver.Cli;

/// <summary>
/// The measures that each model had when format 1 was fixed. The fingerprint of a sweep with no --measure covers these and no
/// others, so it stays the same when a model gains a measure. Nothing here may ever change, and a new model needs no entry.
/// </summary>
internal static class FormatOneMeasures
{
    private const string Lateness =
        "onTimeProbability lateProbability meanLatenessIfLate meanLateness sojournDensity sojournQuantile";

    public static string[] Of(string model) => Names(model).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string Names(string model) => model switch
    {
        "mm1k" =>
            "emptyProbability blockingProbability utilization throughput meanInSystem meanInQueue meanSojourn "
            + $"meanWait {Lateness} penaltyRate",
        "dm1" =>
            "emptyProbability rejectionProbability utilization meanAtPeriodEnd",
        "two-speed" or "hysteresis" =>
            "emptyProbability blockingProbability throughput meanInSystem meanSojourn highSpeedFraction "
            + $"switchUpRate {Lateness}",
        "n-policy" =>
            "emptyProbability utilization meanInSystem meanInQueue meanSojourn meanWait meanCycle "
            + "meanBusyPeriod setupRate costRate",
        "ekm1" =>
            "immediateProbability rejectionProbability utilization meanWait meanWaitIfServed",
        "mmc" =>
            "emptyProbability allBusyProbability blockingProbability utilization throughput meanInSystem "
            + $"meanInQueue meanSojourn meanWait abandonProbability serviceLevel longWaitProbability {Lateness}",
        _ => "",
    };
}
