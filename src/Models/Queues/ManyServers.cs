namespace MarkovSolver.Models;

/// <summary>The parameters and measures that the queues with several servers share.</summary>
internal static class ManyServers
{
    public static ModelParameter Mu { get; } = new("mu", ParameterDomain.Positive, "Service rate of one server");

    public static ModelParameter Servers { get; } = new("servers", ParameterDomain.PositiveCount, "Number of servers");

    public static ModelParameter LeadTime { get; } = ModelParameter.LeadTime.Described(
        "Time promised; adds the service level of the wait, and the lateness of the whole stay");

    public static ModelMeasure Abandon { get; } = new("abandonProbability", "Share of admitted jobs that give up");

    public static ModelMeasure AllBusy { get; } =
        new("allBusyProbability", "Share of time with every server busy (Erlang B, C or A)");

    public static ModelMeasure ServiceLevel { get; } =
        new("serviceLevel", "Share of admitted jobs whose service starts within the lead time", LeadTime);

    public static ModelMeasure LongWait { get; } =
        new("longWaitProbability", "Share of admitted jobs still waiting at the lead time", LeadTime);
}
