namespace MarkovSolver.Chains;

/// <summary>
/// How a chain's own levels lie in a quasi-birth–death chain. The boundary holds the first few, and each level above it holds
/// a group of them, so that no jump passes a whole group.
/// </summary>
/// <param name="Blocks">The quasi-birth–death chain.</param>
/// <param name="Boundary">The states of its boundary.</param>
/// <param name="FirstGroup">Those of its level 1.</param>
/// <param name="Widths">The number of phases in each level. The last stands for all that repeat.</param>
/// <param name="GroupStart">The first level of the first group.</param>
/// <param name="GroupSize">The levels in a group.</param>
internal sealed record LevelLayout(
    LevelBlocks Blocks, LevelState[] Boundary, LevelState[] FirstGroup, int[] Widths, int GroupStart, int GroupSize)
{
    public int RepeatsFrom => Widths.Length - 1;

    /// <summary>A quasi-birth–death chain as it stands.</summary>
    public static LevelLayout Of(LevelBlocks blocks)
    {
        static LevelState[] Whole(int level, int count) =>
            [.. Enumerable.Range(0, count).Select(phase => new LevelState(level, phase))];
        return new(
            blocks, Whole(0, blocks.BoundaryCount), Whole(1, blocks.PhaseCount), [blocks.BoundaryCount, blocks.PhaseCount], 1, 1);
    }

    public int Width(long level) => Widths[Math.Min(level, RepeatsFrom)];
}

/// <summary>A level, and the index of a phase in it.</summary>
internal readonly record struct LevelState(int Level, int Phase);
