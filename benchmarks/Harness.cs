using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace MarkovSolver.Benchmarks;

/// <summary>The median time of one benchmark case, and the bytes that it allocates.</summary>
internal sealed record Timing(string Method, string Model, int Size, double Seconds, double Bytes);

/// <summary>Runs a class of benchmarks, each of a model and a size, under BenchmarkDotNet, briefly.</summary>
internal static class Harness
{
    public static Timing[] Measure<TBenchmarks>(int iterations)
    {
        Job job = Job.Default
            .WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(30), logOutput: false))
            .WithWarmupCount(iterations - 1)
            .WithIterationCount(iterations)
            .WithIterationTime(TimeInterval.FromMilliseconds(200))
            .WithMinInvokeCount(1)
            .WithUnrollFactor(1)
            .WithEvaluateOverhead(false);
        IConfig config = ManualConfig.CreateEmpty()
            .AddLogger(ConsoleLogger.Default)
            .AddJob(job)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .WithArtifactsPath(Command.Scratch);
        return [.. BenchmarkRunner.Run<TBenchmarks>(config).Reports.Select(TimingOf)];
    }

    private static Timing TimingOf(BenchmarkReport report)
    {
        BenchmarkCase measured = report.BenchmarkCase;
        double nanoseconds = report.ResultStatistics?.Median
            ?? throw new InvalidOperationException($"{measured.DisplayInfo} failed.");
        return new(
            measured.Descriptor.WorkloadMethod.Name,
            (string)measured.Parameters["model"],
            (int)measured.Parameters["size"],
            1e-9 * nanoseconds,
            report.GcStats.GetBytesAllocatedPerOperation(measured) ?? 0);
    }
}
