#if WITH_TOOL
namespace MarkovSolver.Native;

/// <summary>The tool's entry point in the static library, which c/dispatch.c calls.</summary>
internal static class Tool
{
    public static int Main(string[] arguments) => Cli.Launcher.Run(arguments);
}
#endif
