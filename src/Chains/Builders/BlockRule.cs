using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>Turns the blocks of a chain of M/G/1 or GI/M/1 type into a rule.</summary>
internal sealed class BlockRule
{
    private readonly IReadOnlyList<Matrix<double>> blocks;
    private readonly int boundaryCount;
    private readonly int phaseCount;

    /// <summary>The blocks from or to level 0.</summary>
    private readonly List<(int From, int To, ILookup<int, Transition<Rational>> Rows)> atBoundary = [];
    private readonly List<(int Jump, ILookup<int, Transition<Rational>> Rows)> repeating = [];

    public BlockRule(IReadOnlyList<Matrix<double>> boundary, IReadOnlyList<Matrix<double>> blocks)
    {
        ArgumentNullException.ThrowIfNull(boundary);
        ArgumentNullException.ThrowIfNull(blocks);
        if (boundary is not [not null, ..] || blocks is not [_, not null, _, ..])
            throw new InvalidChainException("Give at least one block for the boundary, and three that repeat.");
        this.blocks = blocks;
        boundaryCount = boundary[0].RowCount;
        phaseCount = blocks[1].RowCount;
        MatrixGeometric<WidePair>.CheckCount((blocks.Count - 2.0) * phaseCount);
    }

    public void Add(Matrix<double> block, int from, int to, string name) =>
        atBoundary.Add((from, to, Rows(RateBlock.Read(block, Width(from), Width(to), name, isLocal: from == to))));

    /// <param name="jump">The change of level that goes with each of the repeating blocks.</param>
    public void Repeat(Func<int, int> jump)
    {
        for (int block = 0; block < blocks.Count; block++)
        {
            string name = $"{nameof(blocks)}[{block}]";
            repeating.Add((jump(block), Rows(RateBlock.Read(blocks[block], phaseCount, phaseCount, name, jump(block) == 0))));
        }
    }

    /// <summary>Every phase of every level is a state, in order, whether or not it is reached.</summary>
    public LevelChain<int> Build(int repeatsFrom)
    {
        var work = new Work();
        var rule = new LevelRule<int>(repeatsFrom, Moves, work);
        IEnumerable<LevelState> Level(int level) => Enumerable.Range(0, Width(level)).Select(phase => rule.State(level, phase));
        return new(rule, [.. Enumerable.Range(0, repeatsFrom + 1).SelectMany(Level)], work);
    }

    private static ILookup<int, Transition<Rational>> Rows(Transition<Rational>[] block) => block.ToLookup(move => move.From);

    private int Width(int level) => level == 0 ? boundaryCount : phaseCount;

    private void Moves(int level, int phase, LevelSuccessors<int> to)
    {
        var fromHere = atBoundary.Where(block => block.From == level).Select(block => (block.To, block.Rows));
        var above = repeating.Select(block => (To: level + block.Jump, block.Rows)).Where(block => level > 0 && block.To > 0);
        foreach ((int next, ILookup<int, Transition<Rational>> rows) in fromHere.Concat(above))
        {
            foreach (Transition<Rational> move in rows[phase])
                to.Add(next, move.To, move.Value);
        }
    }
}
