using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The equations M h = b and x M = c, where M is −Q on the transient states of a chain. They are solved class by class, in the
/// order that the transitions allow, so an acyclic part costs one pass. A class is factored when first needed, and its factors
/// serve every later question.
/// </summary>
internal sealed class AbsorbingSystem<T> : IDisposable where T : struct, IScalar<T>
{
    private const string Stage = "Solving class by class";

    /// <summary>A path of classes that adds no more roundings than this needs no certificate of its own.</summary>
    private const double ShortPath = 8;

    private static readonly Provenance Acyclic =
        new(SolverMethod.Sparse, "No state that matters can be entered twice, so one pass over them solves the equations.", 0);

    private readonly Work work;
    private readonly Dictionary<int, IBalanceSolver<T>> solvers = [];
    private readonly bool[] isClosed;
    private bool isDisposed;

    public AbsorbingSystem(SparseMatrix<T> matrix, Work work)
    {
        // Methods that need a whole chain's structure say nothing about its parts.
        bool servesParts = work.Options.Method
            is SolverMethod.Banded or SolverMethod.Dense or SolverMethod.Sparse or SolverMethod.PAdic or SolverMethod.Iterative;
        this.work = servesParts ? work : work.With(SolverMethod.Auto);
        Matrix = matrix;
        Classes = StrongComponents.Of(matrix.Pattern, work);
        Closed = Classes.Closed(matrix.Pattern, work);
        isClosed = new bool[Classes.Count];
        foreach (int component in Closed)
            isClosed[component] = true;
    }

    public SparseMatrix<T> Matrix { get; }

    public StrongComponents Classes { get; }

    public int[] Closed { get; }

    /// <summary>A planner for each class that has to be factored.</summary>
    public IEnumerable<Planner> Planners => Enumerable.Range(0, Classes.Count)
        .Where(component => !isClosed[component] && Classes.Members(component).Length > 1)
        .Select(component => new Planner(WithSink(component).Pattern, keepsLast: true, work));

    public bool IsTransient(int state) => !isClosed[Classes.ClassOf[state]];

    /// <summary>
    /// For each transient state, the mean of what is gathered at the given rates until a closed class is entered, plus the value
    /// that the state entered has. Both come in one non-negative vector: rates on transient states, values on closed ones.
    /// </summary>
    /// <param name="given">The rates and values.</param>
    /// <param name="isKnown">
    /// Marks classes of transient states whose entry in <paramref name="given"/> is already their result.
    /// </param>
    public Solution<T> SolveRight(T[] given, bool[]? isKnown = null) =>
        Solve(given, new(FromLeft: false, IsRough: false, isKnown));

    /// <summary>
    /// From a start vector: the mean time spent in each transient state, and the probability of entering the closed classes at
    /// each of theirs.
    /// </summary>
    public Solution<T> SolveLeft(T[] start) => Solve(start, new(FromLeft: true, IsRough: false));

    /// <summary>
    /// Either of those for a vector of any signs, with no certificate. Entry by entry, the error is at most the provenance's
    /// relative bound times the solution for the vector of sizes.
    /// </summary>
    public Solution<T> SolveRough(T[] signed, bool fromLeft)
    {
        var pass = new Pass(fromLeft, IsRough: true);
        T[] gains = [.. signed];
        T[]? losses = null;
        for (int state = 0; state < signed.Length; state++)
        {
            if (signed[state].Sign >= 0)
                continue;
            losses ??= new T[signed.Length];
            losses[state] = -signed[state];
            gains[state] = T.Zero;
        }

        Provenance provenance = Sweep(gains, pass).Worst;
        if (losses is null)
            return new(gains, provenance);
        Provenance ofLosses = Sweep(losses, pass).Worst;
        for (int state = 0; state < signed.Length; state++)
        {
            work.Tick<T>(state);
            gains[state] -= losses[state];
        }

        return new(gains, (ofLosses.Outweighs(provenance) ? ofLosses : provenance).Plus(1));
    }

    public void Dispose()
    {
        lock (solvers)
        {
            isDisposed = true;
            foreach (IBalanceSolver<T> solver in solvers.Values)
                solver.Dispose();
        }
    }

    private Solution<T> Solve(T[] given, Pass pass)
    {
        T[] values = [.. given];
        PathErrors errors = Sweep(values, pass);
        Provenance counted = errors.Worst;
        bool hasLongPath = Classes.Count - Closed.Length > 1 && counted.Roundings > errors.WorstInClass + ShortPath;
        if (!hasLongPath || !Correction.IsWanted<T>(work) || counted.Method == SolverMethod.Iterative)
            return new(values, counted);
        double? proved = CorrectAlongPaths(given, values, counted.Roundings, pass);
        return new(values, proved is null ? counted : counted with { Roundings = proved.Value });
    }

    /// <summary>
    /// Each class has its own certificate, but their errors add up along a path. One for the whole system mends that.
    /// </summary>
    private double? CorrectAlongPaths(T[] given, T[] values, double roundings, Pass pass)
    {
        if ((double)Correction.BytesPerState * Matrix.StateCount > work.MemoryLimit)
            return null;
        var wide = (SparseMatrix<WideDouble>)(object)Matrix;
        bool[] isEnd = Vectors.Tabulate(Matrix.StateCount, state => !IsUnknown(Classes.ClassOf[state], pass), work);
        var equations = new BalanceEquations(wide, (WideDouble[])(object)given, pass.FromLeft) { IsEnd = isEnd };
        var pair = new VectorPair(Matrix.StateCount);
        double Solved(WideDouble[] vector) => Sweep((T[])(object)vector, pass with { IsRough = true }).Worst.Roundings;
        double SolvePair() => Math.Max(Solved(pair.Gains), Solved(pair.Losses));
        double? proved = Correction.Apply(equations, (WideDouble[])(object)values, roundings, pair, SolvePair, work);
        return proved + Correction.Inherited(wide, work);
    }

    private bool IsUnknown(int component, Pass pass) =>
        !isClosed[component] && pass.IsKnown?[Classes.Members(component)[0]] != true;

    /// <summary>Replaces a right-hand side by its solution.</summary>
    private PathErrors Sweep(T[] vector, Pass pass) => pass.FromLeft ? SweepLeft(vector, pass) : SweepRight(vector, pass);

    private PathErrors SweepRight(T[] h, Pass pass)
    {
        var errors = new PathErrors(Classes.Count);
        for (int component = 0; component < Classes.Count; component++)
        {
            work.Tick<T>(component);
            work.Step(Stage, component, Classes.Count);
            if (!IsUnknown(component, pass))
                continue;
            double gathering = GatherFromLater(component, h, errors) ? Matrix.RowRoundings + 1 : 0;
            errors.Add(component, SolveClass(component, h, pass), gathering);
        }

        return errors;
    }

    private PathErrors SweepLeft(T[] x, Pass pass)
    {
        var errors = new PathErrors(Classes.Count);
        var inflows = new Inflows(x);
        for (int component = Classes.Count - 1; component >= 0; component--)
        {
            work.Tick<T>(component);
            work.Step(Stage, Classes.Count - 1 - component, Classes.Count);
            int additions = inflows.Settle(Classes.Members(component));
            errors.Add(component, isClosed[component] ? Acyclic : SolveClass(component, x, pass), additions);
            PassToLater(component, x, inflows, errors);
        }

        return errors;
    }

    /// <summary>
    /// Adds what each state of a class gets from the classes that it leads to. Returns whether any got something.
    /// </summary>
    private bool GatherFromLater(int component, T[] h, PathErrors errors)
    {
        bool hasGathered = false;
        Func<int, T> valueOutside = next => Classes.ClassOf[next] == component ? T.Zero : h[next];
        foreach (int state in Classes.Members(component))
        {
            work.Tick<T>(state);
            bool leadsOut = false;
            foreach (int next in Matrix.Pattern.Row(state))
            {
                if (Classes.ClassOf[next] == component || h[next].IsZero)
                    continue;
                leadsOut = true;
                errors.Inherit(component, Classes.ClassOf[next], 0);
            }

            if (leadsOut)
                h[state] += Matrix.Flow(state, valueOutside);
            hasGathered |= leadsOut;
        }

        return hasGathered;
    }

    private void PassToLater(int component, T[] x, Inflows inflows, PathErrors errors)
    {
        foreach (int state in Classes.Members(component))
        {
            work.Tick<T>(state);
            if (x[state].IsZero)
                continue;
            for (int entry = Matrix.Pattern.RowStart[state]; entry < Matrix.Pattern.RowStart[state + 1]; entry++)
            {
                int next = Matrix.Pattern.Columns[entry];
                if (Classes.ClassOf[next] == component)
                    continue;
                inflows.Add(next, x[state] * Matrix.Values[entry]);
                errors.Inherit(Classes.ClassOf[next], component, Matrix.EntryRoundings + 1);
            }
        }
    }

    /// <summary>Replaces a class's part of the right-hand side by its part of the solution.</summary>
    private Provenance SolveClass(int component, T[] vector, Pass pass)
    {
        ReadOnlySpan<int> members = Classes.Members(component);
        if (members is [int only])
        {
            vector[only] /= Matrix.ExitRate(only);
            return Acyclic.Plus(Matrix.RowRoundings);
        }

        var part = new T[members.Length + 1];
        for (int i = 0; i < members.Length; i++)
            part[i] = vector[members[i]];
        if (Array.TrueForAll(part, value => value.IsZero))
            return Acyclic;

        lock (solvers)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            IBalanceSolver<T> solver = SolverOf(component);
            Solution<T> solved = pass switch
            {
                { IsRough: true } => solver.SolveRough(part, pass.FromLeft),
                { FromLeft: true } => solver.SolveLeft(part),
                _ => solver.SolveRight(part),
            };
            for (int i = 0; i < members.Length; i++)
                vector[members[i]] = solved.Values[i];
            return solved.Provenance;
        }
    }

    private IBalanceSolver<T> SolverOf(int component)
    {
        if (solvers.TryGetValue(component, out IBalanceSolver<T>? known))
            return known;
        IBalanceSolver<T> solver = BalanceSolver.ForPassage(WithSink(component), work);
        solvers.Add(component, solver);
        return solver;
    }

    /// <summary>A class with one more state, which takes every transition that leaves it.</summary>
    private SparseMatrix<T> WithSink(int component)
    {
        ReadOnlySpan<int> members = Classes.Members(component);
        int entries = 1;
        foreach (int state in members)
            entries += Matrix.Pattern.Row(state).Length;
        var builder = new SparseMatrixBuilder<T>(Matrix.EntryRoundings, entries, work);
        builder.ReserveRows(members.Length + 1);
        foreach (int state in members)
        {
            for (int entry = Matrix.Pattern.RowStart[state]; entry < Matrix.Pattern.RowStart[state + 1]; entry++)
            {
                int next = Matrix.Pattern.Columns[entry];
                builder.Add(Classes.ClassOf[next] == component ? Classes.Rank[next] : members.Length, Matrix.Values[entry]);
            }

            builder.EndRow();
        }

        builder.EndRow();
        int sink = members.Length;
        return builder.Build().MadeOf(Matrix, new(
            row => Classes.Members(component)[row], column => Classes.ClassOf[column] == component
                ? Classes.Rank[column]
                : sink));
    }

    /// <param name="FromLeft">The side that the vector stands on.</param>
    /// <param name="IsRough">Whether the classes go without their certificates.</param>
    /// <param name="IsKnown">Marks classes whose entries are their results already.</param>
    private readonly record struct Pass(bool FromLeft, bool IsRough, bool[]? IsKnown = null);

    /// <summary>Adds flows into a vector. The few states that get very many have theirs summed pairwise.</summary>
    private sealed class Inflows(T[] vector)
    {
        private const int MostInTurn = 16;

        private readonly int[] counts = new int[vector.Length];
        private readonly Dictionary<int, Summation<T>> many = [];

        public void Add(int state, T flow)
        {
            if (++counts[state] <= MostInTurn)
                vector[state] += flow;
            else
                CollectionsMarshal.GetValueRefOrAddDefault(many, state, out _).Add(flow);
        }

        /// <summary>Completes the sums of these states, and returns the most roundings that one met.</summary>
        public int Settle(ReadOnlySpan<int> states)
        {
            int most = 0;
            foreach (int state in states)
            {
                int count = counts[state];
                if (count > MostInTurn)
                    vector[state] += many[state].Total;
                most = Math.Max(most, count > MostInTurn ? Math.Max(MostInTurn, Summation<T>.Roundings(count)) + 1 : count);
            }

            return most;
        }
    }

    /// <summary>Errors add up along a path of classes, not across paths, so each class keeps its own count.</summary>
    private sealed class PathErrors(int count)
    {
        private readonly double[] roundings = new double[count];
        private Provenance largest = Acyclic;

        public Provenance Worst => new(largest.Method, largest.Reason, roundings.Max());

        /// <summary>The most roundings that solving one class added.</summary>
        public double WorstInClass { get; private set; }

        public void Inherit(int component, int from, double extra) =>
            roundings[component] = Math.Max(roundings[component], roundings[from] + extra);

        public void Add(int component, Provenance solved, double extra)
        {
            WorstInClass = Math.Max(WorstInClass, solved.Roundings);
            roundings[component] += solved.Roundings + extra;
            if (solved.Reason != Acyclic.Reason && (largest == Acyclic || solved.Outweighs(largest)))
                largest = solved;
        }
    }
}
