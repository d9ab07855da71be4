namespace MarkovSolver.Chains;

/// <summary>
/// The equations M h = b and x M = c, where M is −Q on the transient states of a chain. They are solved class by class, in the order that
/// the transitions allow, so an acyclic part costs one pass. A class is factored when first needed, and its factors serve every later question.
/// </summary>
internal sealed class AbsorbingSystem<T> : IDisposable where T : struct, IScalar<T>
{
    private static readonly Provenance Acyclic = new(SolverMethod.Sparse, "No state that matters can be entered twice, so one pass over them solves the equations.", 0);

    private readonly Work work;
    private readonly Dictionary<int, IBalanceSolver<T>> solvers = [];
    private readonly bool[] isClosed;
    private bool isDisposed;

    public AbsorbingSystem(SparseMatrix<T> matrix, Work work)
    {
        Matrix = matrix;

        // Methods that need a whole chain's structure say nothing about its parts.
        this.work = work.Options.Method is SolverMethod.Banded or SolverMethod.Dense or SolverMethod.Sparse or SolverMethod.PAdic or SolverMethod.Iterative ? work : work.With(SolverMethod.Auto);
        Classes = StrongComponents.Of(matrix.Pattern, work);
        Closed = Classes.Closed(matrix.Pattern);
        isClosed = new bool[Classes.Count];
        foreach (int component in Closed)
            isClosed[component] = true;
    }

    public SparseMatrix<T> Matrix { get; }

    public StrongComponents Classes { get; }

    public int[] Closed { get; }

    public bool IsTransient(int state) => !isClosed[Classes.ClassOf[state]];

    /// <summary>
    /// For each transient state, the mean of what is gathered at the given rates until a closed class is entered, plus the value
    /// that the state entered has. Both come in one non-negative vector: rates on transient states, values on closed ones.
    /// </summary>
    /// <param name="given">The rates and values.</param>
    /// <param name="isKnown">Marks classes of transient states whose entry in <paramref name="given"/> is already their result.</param>
    public Solution<T> SolveRight(T[] given, bool[]? isKnown = null)
    {
        T[] h = [.. given];
        var errors = new PathErrors(Classes.Count);
        for (int component = 0; component < Classes.Count; component++)
        {
            work.Step("Solving class by class", component, Classes.Count);
            ReadOnlySpan<int> members = Classes.Members(component);
            if (isClosed[component] || isKnown?[members[0]] == true)
                continue;
            int own = component;
            foreach (int state in members)
            {
                h[state] += Matrix.Flow(state, next => Classes.ClassOf[next] == own ? T.Zero : h[next]);
                foreach (int next in Matrix.Pattern.Row(state))
                    errors.Inherit(component, Classes.ClassOf[next], 0);
            }

            errors.Add(component, SolveClass(component, h, fromLeft: false), Matrix.RowRoundings + 1);
        }

        return new(h, errors.Worst);
    }

    /// <summary>From a start vector: the mean time spent in each transient state, and the probability of entering the closed classes at each of theirs.</summary>
    public Solution<T> SolveLeft(T[] start)
    {
        T[] x = [.. start];
        var errors = new PathErrors(Classes.Count);
        int[] additions = new int[x.Length];
        for (int component = Classes.Count - 1; component >= 0; component--)
        {
            work.Step("Solving class by class", Classes.Count - 1 - component, Classes.Count);
            ReadOnlySpan<int> members = Classes.Members(component);
            int most = 0;
            foreach (int state in members)
                most = Math.Max(most, additions[state]);
            errors.Add(component, isClosed[component] ? Acyclic : SolveClass(component, x, fromLeft: true), most);
            foreach (int state in members)
            {
                for (int entry = Matrix.Pattern.RowStart[state]; !x[state].IsZero && entry < Matrix.Pattern.RowStart[state + 1]; entry++)
                {
                    int next = Matrix.Pattern.Columns[entry];
                    if (Classes.ClassOf[next] == component)
                        continue;
                    x[next] += x[state] * Matrix.Values[entry];
                    additions[next]++;
                    errors.Inherit(Classes.ClassOf[next], component, Matrix.EntryRoundings + 1);
                }
            }
        }

        return new(x, errors.Worst);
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

    /// <summary>Replaces a class's part of the right-hand side by its part of the solution.</summary>
    private Provenance SolveClass(int component, T[] vector, bool fromLeft)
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
        if (part.All(value => value.IsZero))
            return Acyclic;
        lock (solvers)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            if (!solvers.TryGetValue(component, out IBalanceSolver<T>? solver))
            {
                SparseMatrix<T> block = WithSink(component);
                solvers[component] = solver = BalanceSolver.For(block, new(block.Pattern, keepsLast: true, work), work);
            }

            Solution<T> solved = fromLeft ? solver.SolveLeft(part) : solver.SolveRight(part);
            for (int i = 0; i < members.Length; i++)
                vector[members[i]] = solved.Values[i];
            return solved.Provenance;
        }
    }

    /// <summary>A class with one more state, which takes every transition that leaves it.</summary>
    private SparseMatrix<T> WithSink(int component)
    {
        ReadOnlySpan<int> members = Classes.Members(component);
        var builder = new SparseMatrixBuilder<T>(Matrix.EntryRoundings);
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
        return builder.Build();
    }

    /// <summary>Errors add up along a path of classes, not across paths, so each class keeps its own count.</summary>
    private sealed class PathErrors(int count)
    {
        private readonly double[] roundings = new double[count];
        private Provenance largest = Acyclic;

        public Provenance Worst => new(largest.Method, largest.Reason, roundings.Max());

        public void Inherit(int component, int from, double extra) => roundings[component] = Math.Max(roundings[component], roundings[from] + extra);

        public void Add(int component, Provenance solved, double extra)
        {
            roundings[component] += solved.Roundings + extra;
            if (solved.Reason != Acyclic.Reason && (largest == Acyclic || solved.Outweighs(largest)))
                largest = solved;
        }
    }
}
