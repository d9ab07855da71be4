using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// A finite Markov chain, immutable and safe to share between threads. <see cref="Ctmc"/>, <see cref="Dtmc"/>,
/// <see cref="BirthDeath"/> and <see cref="SkipFree"/> build one.
/// </summary>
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
    internal ChainOrigin? Origin { get; init; }

    /// <summary>The index of a state, or −1 if the chain has no such state.</summary>
    public int IndexOf(TState state) => Space.IndexOf(state);

    /// <summary>The transitions with a positive rate or probability, row by row, self-loops included.</summary>
    public IEnumerable<Transition<T>> Transitions()
    {
        SparseMatrix<T> matrix = Sparse(new Work());
        for (int from = 0; from < StateCount; from++)
        {
            bool loopIsDue = !matrix.SelfLoop(from).IsZero;
            for (int entry = matrix.Pattern.RowStart[from], end = matrix.Pattern.RowStart[from + 1]; entry < end || loopIsDue;)
            {
                if (loopIsDue && (entry == end || matrix.Pattern.Columns[entry] > from))
                {
                    loopIsDue = false;
                    yield return new(from, from, matrix.SelfLoop(from));
                }
                else
                {
                    yield return new(from, matrix.Pattern.Columns[entry], matrix.Values[entry++]);
                }
            }
        }
    }

    /// <summary>The same chain with each state replaced by a label, which should be distinct for distinct states.</summary>
    public MarkovChain<TLabel, T> Relabel<TLabel>(Func<TState, TLabel> label) where TLabel : notnull
    {
        ArgumentNullException.ThrowIfNull(label);
        return new(Kind, new StateSpace<TLabel>(StateCount, index => label(Space[index])), Matrix);
    }

    /// <summary>The generator of a CTMC, or the transition matrix of a DTMC, as a sparse Math.NET matrix.</summary>
    /// <exception cref="OverflowException">An entry lies outside the range of a double.</exception>
    public Matrix<double> ToMatrix() => MathNetMatrices.From(Sparse(new Work()), Kind);

    /// <summary>Chooses the order of elimination and predicts the work and the memory, without touching the rates.</summary>
    /// <exception cref="InvalidChainException">The chain is not irreducible.</exception>
    public SymbolicAnalysis Analyze(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        return StrongComponents.Of(Sparse(work).Pattern, work).Count == 1
            ? new(new Planner(Sparse(work).Pattern, keepsLast: false, work).Plan)
            : throw new InvalidChainException("Only an irreducible chain has one plan of elimination. Classify this one, and analyse a closed class.");
    }

    internal SparseMatrix<T> Sparse(Work work) => sparse ??= Matrix.ToSparse(work);
}
