namespace MarkovSolver.Formats;

/// <summary>Explores a model again, for its matrix in another scalar.</summary>
internal sealed class ModelOrigin(ModelSyntax syntax, ChainKind kind, Definitions definitions) : ChainOrigin
{
    protected override TransitionMatrix<T> Build<T>(Work work)
    {
        var model = new CompiledModel(syntax, kind, definitions, ExactEvaluator.For<T>(), work);
        return new Explorer<T>(model, new MoveGenerator(model)).Matrix;
    }
}
