using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// A finite Markov chain, immutable and safe to share between threads. <see cref="Ctmc"/>, <see cref="Dtmc"/>,
/// <see cref="BirthDeath"/> and <see cref="SkipFree"/> build one.
/// </summary>
/// <example>
/// <code>
/// var machine = Ctmc.FromTriplets(3, [(0, 1, 0.01), (1, 0, 0.5), (1, 2, 0.02), (2, 0, 0.1)]);
/// WideDouble down = machine.Stationary()[2];
/// using var failure = machine.Passage(target: state => state == 2);
/// WideDouble meanLife = failure.MeanTime()[0];
/// </code>
/// </example>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type of the rates and of every result.</typeparam>
public sealed partial class MarkovChain<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private SparseMatrix<T>? sparse;

    internal MarkovChain(ChainKind kind, StateSpace<TState> space, TransitionMatrix<T> matrix)
    {
        Kind = kind;
        Space = space;
        Matrix = matrix;
    }

    /// <summary>Whether time is continuous or discrete.</summary>
    public ChainKind Kind { get; }

    /// <summary>The number of states.</summary>
    public int StateCount => Matrix.StateCount;

    /// <summary>The states, by index.</summary>
    public IReadOnlyList<TState> States => Space;

    internal StateSpace<TState> Space { get; }

    internal TransitionMatrix<T> Matrix { get; }

    /// <summary>The exact input, if it can be had again.</summary>
    internal ChainOrigin? Origin { get => Matrix.Origin; init => Matrix.Origin = value; }

    private ExactChain Exact => field ??= new(Kind, Origin, Size, work => Sparse(work).Pattern);

    /// <summary>About how many entries the matrix has when it is written out.</summary>
    private double Size => Matrix switch
    {
        SparseMatrix<T> written => (double)written.Pattern.EntryCount + StateCount,
        BirthDeathMatrix<T> => 3.0 * StateCount,
        _ => 0.5 * StateCount * StateCount,
    };

    /// <summary>The index of a state, or −1 if the chain has no such state.</summary>
    /// <exception cref="ArgumentException">Several states have that label.</exception>
    public int IndexOf(TState state) => Space.IndexOf(state);

    /// <summary>The transitions with a positive rate or probability, row by row, self-loops included.</summary>
    public IEnumerable<Transition<T>> Transitions()
    {
        SparseMatrix<T> matrix = Sparse(new Work());
        for (int from = 0; from < StateCount; from++)
        {
            T selfLoop = matrix.SelfLoop(from);
            int first = matrix.Pattern.RowStart[from];
            int end = matrix.Pattern.RowStart[from + 1];
            int diagonal = first + Indices.LowerBound(matrix.Pattern.Row(from), from);
            for (int entry = first; entry <= end; entry++)
            {
                if (entry == diagonal && !selfLoop.IsZero)
                    yield return new(from, from, selfLoop);
                if (entry < end)
                    yield return new(from, matrix.Pattern.Columns[entry], matrix.Values[entry]);
            }
        }
    }

    /// <summary>
    /// The same chain with each state replaced by a label. States that share a label stay apart, so that label is refused
    /// wherever one state is meant. <see cref="StateDistribution{TState, T}.Marginal"/> adds them up.
    /// </summary>
    public MarkovChain<TLabel, T> Relabel<TLabel>(Func<TState, TLabel> label) where TLabel : notnull
    {
        ArgumentNullException.ThrowIfNull(label);
        var labelled = new StateSpace<TLabel>(StateCount, index => label(Space[index]));
        return With(new StateSpace<TLabel>(StateCount, labelled.StateAt, new Labels<TLabel>(labelled).IndexOf));
    }

    /// <summary>The same chain with each state replaced by its index, which is the quickest to ask about.</summary>
    public MarkovChain<int, T> Indexed() => With(StateSpace.Numbered(StateCount));

    /// <summary>
    /// The embedded DTMC, which has a step for each jump to another state. A state that is never left stays put.
    /// </summary>
    public MarkovChain<TState, T> Embedded(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        SparseMatrix<T> matrix = Sparse(work);
        return new(ChainKind.Dtmc, Space, JumpChain.Of(matrix, work))
        {
            Origin = Origin is null ? null : new JumpChain(Origin, matrix.Pattern),
        };
    }

    /// <summary>The generator of a CTMC, or the transition matrix of a DTMC, as a sparse Math.NET matrix.</summary>
    /// <exception cref="OverflowException">An entry lies outside the range of a double.</exception>
    public Matrix<double> ToMatrix() => MathNetMatrices.From(Sparse(new Work()), Kind);

    /// <summary>Chooses the order of elimination and predicts the work and the memory, without touching the rates.</summary>
    /// <exception cref="InvalidChainException">The chain is not irreducible.</exception>
    public SymbolicAnalysis Analyze(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        SparsePattern pattern = Sparse(work).Pattern;
        if (StrongComponents.Of(pattern, work).Count > 1)
            throw new InvalidChainException(
                "Only an irreducible chain has one plan of elimination. Classify this one, and analyse a closed class.");
        return new(new Planner(pattern, keepsLast: false, work).Plan);
    }

    internal SparseMatrix<T> Sparse(Work work) => sparse ??= Matrix.ToSparse(work);

    private MarkovChain<TOther, T> With<TOther>(StateSpace<TOther> states) where TOther : notnull =>
        new(Kind, states, Matrix) { sparse = sparse };
}
