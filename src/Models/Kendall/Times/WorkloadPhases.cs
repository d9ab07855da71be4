namespace MarkovSolver.Models;

/// <summary>
/// The wait in M/PH/1 with batches, as a law of phase type. A batch waits for a geometric number of residual batches, and a job
/// then for those ahead of it in its own. A phase is one of a service, with the number of services still to follow.
/// </summary>
internal static class WorkloadPhases
{
    public static PhaseLaw<T> Wait<T>(QueueSpec queue, Work work) where T : struct, IScalar<T>
    {
        BatchSize batch = queue.Batch;
        double order = queue.Service.Form.PhaseCount * batch.Listed;
        work.CheckMemory(order * 2000, $"The {Limits.Roughly(order)} phases of the wait");
        Phases service = queue.Service.Form.Phases!();

        // A geometric law forgets the count, so its one row stands for all.
        bool isGeometric = !batch.Continuation.IsZero;
        Rational[] following = isGeometric ? [1] : [.. batch.Tails.Select(tail => tail / batch.Mean)];
        Phases residual = Run(service, batch.Continuation, following, service.StationaryShares());
        Transition<Rational>[] again = [.. residual.Renewals().Where(move => move.From != move.To)];
        var workload = new Phases(
            Array.ConvertAll(residual.Initial, share => share * queue.Load),
            [.. residual.Moves, .. again.Select(move => new Transition<Rational>(move.From, move.To, move.Value * queue.Load))],
            Array.ConvertAll(residual.Exits, exit => exit * (1 - queue.Load)));
        if (batch.IsSingle)
            return workload.Law<T>(work);
        Phases ahead = Run(service, batch.Continuation, isGeometric ? [batch.Continuation] : following[1..], service.Initial);
        return workload.Law<T>(work).Then(ahead.Law<T>(work));
    }

    /// <summary>Services one after another.</summary>
    /// <param name="service">One of them.</param>
    /// <param name="continuation">The probability that the last is followed by one more.</param>
    /// <param name="following">The law of the number after the first.</param>
    /// <param name="first">That of the phase in which the first starts.</param>
    private static Phases Run(Phases service, Rational continuation, Rational[] following, Rational[] first)
    {
        int count = service.Count;
        List<Transition<Rational>> moves = [];
        for (int row = 0; row < following.Length; row++)
        {
            int offset = row * count;
            moves.AddRange(
                service.Moves.Select(move => new Transition<Rational>(offset + move.From, offset + move.To, move.Value)));
            moves.AddRange(service.Renewals().Select(move => row == 0
                ? new Transition<Rational>(move.From, move.To, move.Value * continuation)
                : new(offset + move.From, offset - count + move.To, move.Value)));
        }

        return new(
            [.. following.SelectMany(share => first.Select(phase => share * phase))],
            [.. moves.Where(move => move.From != move.To)],
            [.. service.Exits.Select(exit => exit * (1 - continuation)), .. new Rational[count * (following.Length - 1)]]);
    }
}
