using System.Reflection;
using System.Runtime.Loader;

namespace MarkovSolver.Benchmarks;

/// <summary>The release's library, loaded beside the present one.</summary>
internal sealed class ReleasedLibrary : AssemblyLoadContext
{
    private readonly string folder = Path.GetDirectoryName(Path.GetFullPath(Settings.Release))!;

    /// <summary>Builds the same CTMC there, and returns a call that solves it.</summary>
    public Action Stationary(MarkovChain<int, WideDouble> chain)
    {
        (int, int, double)[] triplets =
            [.. chain.Transitions().Select(move => (move.From, move.To, move.Value.ToDouble()))];
        Type builder = LoadFromAssemblyName(new("MarkovSolver.Chains")).GetType(typeof(Ctmc).FullName!, throwOnError: true)!;
        object released = Call(builder, null, nameof(Ctmc.FromTriplets), chain.StateCount, triplets)();
        Func<object> solve = Call(released.GetType(), released, nameof(chain.Stationary));
        return () => solve();
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Join(folder, $"{assemblyName.Name}.dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    /// <summary>The overload that takes these arguments, with its defaults for the rest.</summary>
    private static Func<object> Call(Type type, object? target, string name, params object[] given)
    {
        bool Fits(ParameterInfo parameter) => parameter.Position < given.Length
            ? parameter.ParameterType.IsInstanceOfType(given[parameter.Position])
            : parameter.IsOptional;
        MethodInfo method = type.GetMethods().Single(each => each.Name == name && each.GetParameters().All(Fits));
        object?[] arguments =
            [.. given, .. method.GetParameters().Skip(given.Length).Select(parameter => parameter.DefaultValue)];
        return () => method.Invoke(target, arguments)!;
    }
}
