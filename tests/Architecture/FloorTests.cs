using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace MarkovSolver.Tests;

/// <summary>
/// Each folder of a library may use only the folders listed before it. The uses are read from the compiled code.
/// </summary>
public partial class FloorTests
{
    private static readonly Dictionary<string, string[]> Floors = new()
    {
        ["Chains"] =
        [
            "Failures", "Numbers", "Runs", "Matrices/Arrays", "Matrices/Counts", "Matrices/Storage", "Matrices/Graphs",
            "Solvers/Results", "Solvers/Lines",
            "Solvers/Direct/Ordering", "Solvers/Direct/Symbolic", "Solvers/Direct/Kernels", "Solvers/Direct/Reduction",
            "Solvers/Exact", "Solvers/Iterative", "Solvers/Balance",
            "Solvers/Time", "Solvers/Horizon", "Solvers/Blocks", "Solvers/Levels", "Solvers/Walks",
            "Analyses/Answers", "Analyses/States", "Analyses/Laws", "Analyses/Questions", "Builders",
        ],
        ["Models"] =
        [
            "Parameters", "Laws", "Declarations", "Solving", "Sojourn", "Queues",
            "Kendall/Answers", "Kendall/Times", "Kendall/Families", "Kendall",
            "Studies/Sweeps", "Studies/Optima", "",
        ],
        ["Verification"] = ["Numbers", "Formulas", "Simulation", "Comparisons", "Approximations", "Tables", "Figures", "Checks"],
        ["Formats"] =
        [
            "Text", "Prism/Syntax", "Prism/Terms", "Annotations", "Checking", "Labeled", "Prism/Building",
            "Matrices", "NumPy",
            "Tables/Cells", "Tables/Workbooks", "Tables/Finding", "Tables/Readings", "Tables/Lists", "Tables/Squares",
            "Tables", "Explicit", "Writing", "Selection", "",
        ],
    };

    public static TheoryData<string> Libraries => [.. Floors.Keys];

    [Theory]
    [MemberData(nameof(Libraries))]
    public void Folders_use_one_another_in_one_direction(string library)
    {
        string[] floors = Floors[library];
        Dictionary<string, string> folderOf = FoldersOfTypes(library);
        Assert.Equal(floors.Order(), folderOf.Values.Distinct().Order());

        string assembly = Path.Join(AppContext.BaseDirectory, $"MarkovSolver.{library}.dll");
        using var module = ModuleDefinition.ReadModule(assembly);
        int FloorOf(TypeReference type) =>
            type.Scope == module && folderOf.TryGetValue(type.Name, out string folder)
                ? Array.IndexOf(floors, folder)
                : -1;
        string[] upward = [.. from type in module.Types
                              where FloorOf(type) >= 0
                              from used in Uses(type).SelectMany(Parts).DistinctBy(part => part.FullName)
                              where FloorOf(used) > FloorOf(type)
                              select $"{folderOf[type.Name]}/{type.Name} uses {folderOf[used.Name]}/{used.Name}"];
        Assert.True(upward.Length == 0, string.Join('\n', upward));
    }

    /// <summary>By the names that the runtime gives them, such as Passage`2. The project's own folder is "".</summary>
    private static Dictionary<string, string> FoldersOfTypes(string library)
    {
        string root = Path.Join(Tool.Root, "src", library);
        Dictionary<string, string> folderOf = [];
        foreach (string file in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            string folder = Path.GetDirectoryName(Path.GetRelativePath(root, file)).Replace('\\', '/');
            if (folder.Split('/')[0] is "obj" or "bin")
                continue;
            foreach (Match declared in Declaration().Matches(File.ReadAllText(file)))
            {
                Group parameters = declared.Groups["parameters"];
                string arity = parameters.Success ? $"`{parameters.Value.Split(',').Length}" : "";
                string name = declared.Groups["name"].Value + arity;
                string known = folderOf.GetValueOrDefault(name, folder);
                Assert.True(known == folder, $"The parts of {name} lie in different folders.");
                folderOf[name] = folder;
            }
        }

        return folderOf;
    }

    private static IEnumerable<TypeReference> Uses(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Signature),
        .. type.Methods.Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions)
            .SelectMany(Operands),
        .. type.NestedTypes.SelectMany(Uses),
    ];

    private static IEnumerable<TypeReference> Signature(MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType);

    private static IEnumerable<TypeReference> Operands(Instruction instruction) => instruction.Operand switch
    {
        TypeReference type => [type],
        GenericInstanceMethod method => [method.DeclaringType, .. method.GenericArguments],
        MemberReference member => [member.DeclaringType],
        _ => [],
    };

    /// <summary>The outermost types that a type is made of.</summary>
    private static IEnumerable<TypeReference> Parts(TypeReference type) => type switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => generic.GenericArguments.Append(generic.ElementType).SelectMany(Parts),
        TypeSpecification composite => Parts(composite.ElementType),
        { IsNested: true } => Parts(type.DeclaringType),
        _ => [type],
    };

    [GeneratedRegex(
        @"^(public|internal)( \w+)* (class|struct|interface|enum|record) (?<name>[A-Z]\w*)(<(?<parameters>[^>]+)>)?",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
