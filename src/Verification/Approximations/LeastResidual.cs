namespace MarkovSolver.Verification;

/// <summary>The mean of the least of c independent residual service times, in mean service times.</summary>
internal sealed class LeastResidual(ServiceTime service, int servers, Work work) : Solved(work)
{
    public static Real Of(QueueFacts queue, Work work)
    {
        int servers = queue.Servers!.Value;
        if (queue.Service.IsFixed)
            return new Rational(1, servers + 1);
        return queue.Service.Form.PhaseCount > 0
            ? new LeastResidual(queue.Service.WithMean(1), servers, work)
            : throw new UndefinedValueException("a service time that is neither fixed nor of phase type");
    }

    /// <summary>The time to the first end among servers that each start in the stationary law of the phases.</summary>
    protected override Bounded<T> Solve<T>(Work work)
    {
        Phases phases = service.Form.Phases!();
        var pool = new ServerPool(new Phases(phases.StationaryShares(), phases.Moves, phases.Exits), servers, work);
        int order = pool[servers].States.Count;
        var start = new EstimateVector<T>([T.One, .. new T[order - 1]], 0);
        for (int busy = 0; busy < servers; busy++)
            start = SparseBlock<T>.Of(order, pool[busy].Starts).FromLeft(start, work);
        EstimateVector<T> exits = SparseBlock<T>.Of(order, pool[servers].Ends).RowSums(work);
        return new PhaseLaw<T>(default, start, SparseBlock<T>.Of(order, pool[servers].Moves), exits, work).Mean;
    }
}
