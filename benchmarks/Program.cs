using MarkovSolver.Benchmarks;

OrderedDictionary<string, Action> suites = new()
{
    ["peers"] = SparseSuite.Run,
    ["dense"] = DenseSuite.Run,
    ["certificate"] = CertificateSuite.Run,
    ["horizon"] = HorizonSuite.Run,
    ["kendall"] = KendallSuite.Run,
    ["scaling"] = ScalingSuite.Run,
    ["exact"] = ExactSuite.Run,
    ["tool"] = ToolSuite.Run,
    ["native"] = NativeSuite.Run,
};
string usage = $"usage: benchmarks/run [--quick] [--small] [{string.Join('|', suites.Keys)}]... [[prism] [cluster] FOLDER]";

List<string> words = [.. args];
Settings.IsQuick = words.Remove("--quick");
Settings.IsSmall = words.Remove("--small");
if (words.Count == 0)
    words.AddRange(suites.Keys);

if (words is [.., "prism" or "cluster", string folder] && Directory.Exists(folder))
{
    words.RemoveAt(words.Count - 1);
    suites["prism"] = () => PrismSuite.SteadyStates(folder);
    suites["cluster"] = () => PrismSuite.BoundedUntil(folder);
}

if (!words.All(suites.ContainsKey) || !File.Exists(Manual.Page))
{
    Console.Error.WriteLine(usage);
    return 2;
}

Directory.CreateDirectory(Command.Scratch);
foreach (string name in words)
    suites[name]();
Directory.Delete(Command.Scratch, recursive: true);
return 0;
