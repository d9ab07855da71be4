using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>Picks the exact method for a queue, or names the nearest queues that have one.</summary>
internal static class QueueFamilies
{
    /// <summary>Erlang gaps with more stages than this are quicker to treat as any other law.</summary>
    private const int ManyStages = 200;

    /// <exception cref="ModelParameterException">There is none, or the queue is unstable.</exception>
    public static QueueFamily For(QueueSpec queue)
    {
        QueueFamily family = Choose(queue);
        if (queue.Capacity is null && queue.Servers != QueueSpec.Unlimited && queue.Patience is null && queue.Load >= 1)
        {
            throw new ModelParameterException(
                $"The queue is unstable: its load per server is {queue.Load.ToShortString()}, which is not below 1. "
                + "Lower {rho} or {lambda}, or give a {capacity}.");
        }

        return family;
    }

    private static QueueFamily Choose(QueueSpec queue)
    {
        (ArrivalProcess arrivals, ServiceTime service) = (queue.Arrivals, queue.Service);
        bool isFinite = queue.Capacity is not null;
        bool isMarkovian = arrivals.PhaseCount > 0;
        bool isPhased = service.Form.PhaseCount > 0;
        bool isSingleServer = arrivals.IsPoisson && queue.Servers == 1;
        if (arrivals.IsPoisson && queue.Batch.IsSingle && (!queue.HasWaiting || service.IsExponential))
            return !queue.HasWaiting || queue.Patience is null or { IsExponential: true }
                ? new BirthDeathQueue(queue)
                : Barrer(queue);
        if (queue.Patience is not null && queue.HasWaiting)
            throw None("{patience}", "M/M/c, with single arrivals");
        if (queue.Population is not null)
            throw None("{population}", "M/M/c/K and M/G/c/c, with single arrivals");
        if (!queue.Batch.IsSingle && !isSingleServer)
            throw None("{batch}", "M/G/1 and M/G/1/K");
        if (queue.Servers == QueueSpec.Unlimited)
            throw None("unlimited servers and these arrivals", "M/G/inf, or many servers with a {capacity}");

        if (service.IsExponential && arrivals.Gap is not null && (!isMarkovian || arrivals.PhaseCount > ManyStages))
            return new RenewalQueue(queue);
        if (isMarkovian && isPhased && isFinite)
            return new FinitePhaseQueue(queue);
        if (isSingleServer)
            return isFinite ? new FiniteSingleServerQueue(queue) : new SingleServerQueue(queue);
        if (isMarkovian && isPhased)
            return new PhaseQueue(queue);
        if (!isMarkovian || !service.IsFixed || isFinite)
            throw None("these laws", Nearest(queue));
        if (arrivals.Gap is null
            && !System.Numerics.BigInteger.GreatestCommonDivisor(arrivals.Phases.Period(), queue.Servers).IsOne)
            throw None("arrivals whose phases repeat in a cycle that shares a factor with the servers", Nearest(queue));
        return new FixedServiceQueue(queue);
    }

    private static BarrerQueue Barrer(QueueSpec queue)
    {
        if (!queue.Patience!.IsFixed)
            throw None("this law of {patience}", "exp:MEAN and det:TIME");
        return queue.Capacity is null
            ? new(queue)
            : throw None("a fixed {patience} and limited room", "M/M/c without {capacity} or {population}, or exp:MEAN");
    }

    /// <summary>The queue with a fit in place of each law that stands in the way.</summary>
    private static string Nearest(QueueSpec queue)
    {
        const int StagesForFixed = 10;
        static (string Letter, string Option) Fit(Rational scv, string name)
        {
            if (scv > 1)
                return ("H2", $" {{{name}-scv}} {scv.ToShortString()}");
            if (scv == 1)
                return ("M", "");
            return scv < new Rational(1, 100) ? (Invariant($"E{StagesForFixed}"), "")
                : (1 / scv).IsInteger ? ($"E{1 / scv}", "")
                : ("G", $" {{{name}-scv}} {scv.ToShortString()}");
        }

        string size = Invariant($"{queue.Servers}{(queue.Capacity is { } room ? Invariant($"/{room}") : "")}");
        (string arriving, string first) = queue.Arrivals.Gap is { } gap
            ? Fit(gap.SquaredCoefficientOfVariation, "arrival")
            : ("MAP", "");
        (string serving, string second) = Fit(queue.Service.SquaredCoefficientOfVariation, "service");
        string fitted = $"{arriving}/{serving}/{size}{first}{second}, with laws of phase type in place of the others";
        return queue.Service.IsFixed && queue.Capacity is not null
            ? Invariant($"{fitted}, and {arriving}/D/{queue.Servers}{first}")
            : fitted + " (fit:MEAN,CV gives such a law)";
    }

    private static ModelParameterException None(string with, string nearest) =>
        new($"There is no exact method for this queue with {with}. The nearest that have one: {nearest}.");
}
