namespace MarkovSolver.Tests;

/// <summary>
/// A small chain solved by textbook Gauss–Jordan elimination on fractions, sharing no algorithm with the library.
/// The entries are the off-diagonal rates of a CTMC, or all the probabilities of a DTMC.
/// </summary>
internal sealed class Oracle(Rational[,] entries, bool isDtmc)
{
    public int Count => entries.GetLength(0);

    public IEnumerable<int> States => Enumerable.Range(0, Count);

    public Rational this[int from, int to] => entries[from, to];

    public static Rational Sum(IEnumerable<Rational> terms) => terms.Aggregate(Rational.Zero, (total, term) => total + term);

    public static Rational Dot(IEnumerable<Rational> left, IEnumerable<Rational> right) => Sum(left.Zip(right, (x, y) => x * y));

    /// <summary>The generator, or P − I.</summary>
    public Rational Q(int from, int to) =>
        from != to ? entries[from, to] : -Sum(States.Where(j => j != from).Select(j => entries[from, j]));

    /// <summary>Of an irreducible chain.</summary>
    public Rational[] Stationary() => Solve((row, column) => row == 0 ? 1 : Q(column, row), row => row == 0 ? 1 : 0);

    /// <summary>The derivative of the stationary mean, from π′Q = −πQ′ and Σπ′ = 0.</summary>
    public Rational Derivative(Rational[] reward, int from, int to)
    {
        Rational flow = Stationary()[from];
        Rational Change(int state) => (state == from ? flow : 0) - (state == to ? flow : 0);
        return Dot(Solve((row, column) => row == 0 ? 1 : Q(column, row), row => row == 0 ? 0 : Change(row)), reward);
    }

    /// <summary>What is gathered until a target that every state reaches, or for ever if that is −1, at a discount.</summary>
    public Rational[] Gather(int target, Func<int, Rational> rate, Rational discount = default)
    {
        // h = r + P h / (1 + d) in steps, and (d − Q) h = r in continuous time.
        Rational scale = isDtmc ? 1 + discount : 1;
        Rational Entry(int row, int column) => (row == column ? discount : 0) - Q(row, column);
        return Solve(
            (row, column) => row == target ? (row == column ? 1 : 0) : Entry(row, column),
            row => row == target ? 0 : scale * rate(row));
    }

    public Rational[] Variance(int target)
    {
        Rational[] mean = Gather(target, _ => 1);
        return [.. Gather(target, state => (2 * mean[state]) - (isDtmc ? 1 : 0)).Zip(mean, (square, first) => square - (first * first))];
    }

    /// <summary>The distributions of a DTMC after 0, 1, 2, … steps, where the target, if there is one, is never left.</summary>
    public IEnumerable<Rational[]> Steps(Rational[] start, int target = -1)
    {
        Rational Move(int from, int to) => from == target ? (to == target ? 1 : 0) : entries[from, to];
        for (Rational[] now = start; ; now = [.. States.Select(to => Sum(States.Select(from => now[from] * Move(from, to))))])
            yield return now;
    }

    private Rational[] Solve(Func<int, int, Rational> matrix, Func<int, Rational> given)
    {
        Rational[][] rows = [.. States.Select(row => States.Select(column => matrix(row, column)).Append(given(row)).ToArray())];
        foreach (int column in States)
        {
            int pivot = States.First(row => row >= column && !rows[row][column].IsZero);
            (rows[column], rows[pivot]) = (rows[pivot], rows[column]);
            rows[column] = [.. rows[column].Select(entry => entry / rows[column][column])];
            foreach (int row in States.Where(row => row != column))
                rows[row] = [.. rows[row].Zip(rows[column], (own, taken) => own - (rows[row][column] * taken))];
        }

        return [.. rows.Select(row => row[^1])];
    }
}
