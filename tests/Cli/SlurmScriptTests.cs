using System.Diagnostics;
using System.Text;

namespace MarkovSolver.Tests;

/// <summary>The example script, with an sbatch that runs each task at once.</summary>
public class SlurmScriptTests
{
    private const string Sbatch = """
        #!/bin/bash
        last=1
        while [ "$1" != /dev/stdin ]; do
            case $1 in --array=1-*) last=${1#--array=1-}; echo "$1" >>submitted ;; esac
            shift
        done
        shift
        script=$(cat)
        for ((task = 1; task <= last; task++)); do
            SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 bash -c "$script" task "$@" >&2 || exit 1
        done
        echo 7

        """;

    [Fact]
    public void No_more_shards_are_submitted_than_there_are_points()
    {
        if (OperatingSystem.IsWindows())
            return;
        using var scratch = new Scratch();
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string markov = $"#!/bin/bash\nexec '{dotnet}' '{Path.Join(AppContext.BaseDirectory, "markov.dll")}' \"$@\"\n";
        File.SetUnixFileMode(scratch.Write("sbatch", Sbatch), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        File.SetUnixFileMode(scratch.Write("markov", markov), UnixFileMode.UserRead | UnixFileMode.UserExecute);

        Outcome outcome = Run(scratch, "8 all.csv dm1 --rho 0.5,0.6 --m 3");
        Assert.True(outcome.Exit == 0, outcome.Error);
        Assert.Equal(["--array=1-2"], File.ReadAllLines(scratch["submitted"]));
        Assert.Equal(Tool.Run("sweep dm1 --rho 0.5,0.6 --m 3 --format csv").Out, File.ReadAllText(scratch["all.csv"]));
    }

    private static Outcome Run(Scratch scratch, string arguments)
    {
        var start = new ProcessStartInfo("bash", [Tool.Example("slurm-sweep.sh"), .. arguments.Split(' ')])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardErrorEncoding = Encoding.UTF8,
        };
        start.Environment["PATH"] = $"{scratch.Folder}:{start.Environment["PATH"]}";
        return Process.Start(start).Finish();
    }
}
