namespace MarkovSolver.Formats;

/// <summary>An expression with its names resolved and its type known. What depends on no variable is already a value.</summary>
internal abstract record Term(Place Place, DataType Type);

/// <summary>An exact value; truth is 1.</summary>
internal sealed record ValueTerm(Place Place, DataType Type, Rational Value) : Term(Place, Type);

internal sealed record VariableTerm(Place Place, DataType Type, int Index) : Term(Place, Type);

internal sealed record OperationTerm(Place Place, DataType Type, string Operator, Term[] Arguments) : Term(Place, Type);
