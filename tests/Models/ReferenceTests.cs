using System.Text.Json;

namespace MarkovSolver.Tests;

public class ReferenceTests
{
    public static TheoryData<string> Commands => [.. Tool.Data("measures.tsv").Select(row => row[0]).Distinct()];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Measures_match_80_digit_arithmetic(string arguments)
    {
        JsonElement rounded = Tool.Json("solve " + arguments), precise = Tool.Json($"solve {arguments} --digits 40");
        foreach (string[] row in Tool.Data("measures.tsv").Where(row => row[0] == arguments))
        {
            Near(
                Q(row[2]),
                rounded.Number("measures", row[1]),
                Scalar.Min(rounded.Number("relativeErrorBound") + Q("1e-16"), Q("1e-13")).ToWideDouble());
            Assert.Equal(Q(row[2]).ToString(25), precise.Number("measures", row[1]).ToString(25));
        }
    }

    [Fact]
    public void The_N_policy_distribution_matches()
    {
        foreach (string[] row in Tool.Data("n-policy-distribution.tsv"))
        {
            Estimate<WideDouble> found = new NPolicy(Q(row[0]), ServiceTime.Parse(row[1]), (int)Q(row[2]).Numerator)
                .Solve()
                .ProbabilityAt((long)Q(row[3]).Numerator);
            Near(Q(row[4]), found.Value, WideDouble.Min(found.RelativeErrorBound, 1e-13));
        }
    }

    [Fact]
    public void Table_I_matches_to_all_50_digits()
    {
        JsonElement rounded = Tool.Json("table1").At("cells"), precise = Tool.Json("table1 --digits 50").At("cells");
        Assert.Equal(45, rounded.GetArrayLength());
        foreach ((int k, string[] row) in Tool.Data("table1.tsv").Index())
        {
            Assert.Equal((Q(row[0]), Q(row[1]), Q(row[2]), row[5]), (precise.Number(k, "rho"), precise.Number(k, "m"),
                precise.Number(k, "exact"), rounded.At(k, "printed").GetRawText()));
            AllNear([Q(row[2]), Q(row[3]), Q(row[4]), Q(row[4]) / Q(row[2]) / 100], new[] { "exact", "approximation",
                "error", "relativeError" }.Select(name => rounded.Number(k, name)), 1e-15);
        }

        Assert.Equal(
            [(Q("0.3"), Q("3")), (Q("0.4"), Q("4"))],
            new ErrorTable().Cells().Where(cell => cell.MatchesPrinted == false).Select(cell => (cell.Rho, cell.M)));
    }
}
