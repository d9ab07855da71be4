namespace MarkovSolver.Formats;

/// <summary>A format that a chain can be written in.</summary>
public enum ExportFormat
{
    /// <summary>.mtx: the generator or the transition matrix, in coordinates.</summary>
    MatrixMarket,

    /// <summary>.tra: PRISM's explicit transitions. Variables, labels and rewards go into files beside it.</summary>
    Tra,

    /// <summary>.csv: a row for each transition, with the states' names.</summary>
    Csv,

    /// <summary>.dot: a Graphviz drawing. It is not read back.</summary>
    Dot,

    /// <summary>.pexp: PRISM's explicit transitions, variables, labels and rewards in one file.</summary>
    Pexp,

    /// <summary>.drn: Storm's direct encoding, with variables, labels and rewards.</summary>
    Drn,

    /// <summary>
    /// .npy: the generator or the transition matrix as a dense array of doubles, for numpy.load. It is not text.
    /// </summary>
    Npy,

    /// <summary>.npz: the same in compressed rows, for scipy.sparse.load_npz. It is not text.</summary>
    Npz,
}
