namespace MarkovSolver.Formats;

/// <summary>An expression with its names resolved and its type known.</summary>
internal abstract record Term(Place Place, DataType Type)
{
    /// <summary>Whether it depends on no variable. It is then a <see cref="ValueTerm"/>, if its value is a fraction.</summary>
    public virtual bool IsConstant => true;

    /// <summary>Adds the indices of the variables that it reads.</summary>
    public void FindVariables(HashSet<int> found)
    {
        if (this is VariableTerm variable)
            found.Add(variable.Index);
        foreach (Term argument in this is OperationTerm { IsConstant: false } operation ? operation.Arguments : [])
            argument.FindVariables(found);
    }
}

/// <summary>An exact, finite value; truth is 1.</summary>
internal sealed record ValueTerm(Place Place, DataType Type, Rational Value) : Term(Place, Type);

/// <summary>A named constant that is no fraction, such as a root. It is worked out once for each precision.</summary>
internal sealed record ConstantTerm(Place Place, DataType Type, Term Definition) : Term(Place, Type);

internal sealed record VariableTerm(Place Place, DataType Type, int Index) : Term(Place, Type)
{
    public override bool IsConstant => false;
}

internal sealed record OperationTerm(Place Place, DataType Type, string Operator, Term[] Arguments) : Term(Place, Type)
{
    public override bool IsConstant { get; } = Array.TrueForAll(Arguments, argument => argument.IsConstant);
}
