using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

public class WorkbookTests
{
    private const string Shop = "20/51 25/51 2/17";
    private const string Matrix = ",Idle,Busy,Jam\nIdle,0.6,0.3,0.1\nBusy,0.2,0.7,0.1\nJam,0.5,0.25,0.25";
    private const string Other = ",A,B\nA,0.5,0.5\nB,1,0";

    private static readonly ReadOptions Rates = new() { Kind = ChainKind.Ctmc };

    [Theory]
    [InlineData("hidden-sheet", "(hidden)")]
    [InlineData("chart-sheet-first", "")]
    [InlineData("far-formatted-row", "")]
    [InlineData("inputs-sheet-first", "ReadOptions.Sheet")]
    [InlineData("merged-from-to", "line 1")]
    [InlineData("unheaded-sum-column", "Column 5 holds sums")]
    public void Workbooks_from_other_programs_are_read(string name, string said)
    {
        LabeledChain<Rational> file = Read(Sample(name));
        Assert.Equal(Shop, file.Steady());
        Assert.Equal(["Idle", "Busy", "Jam"], file.Chain.States);
        Assert.Contains(said, string.Join('\n', file.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_formula_without_a_value_is_never_zero()
    {
        Assert.Contains("'=1/2' in C2 has no saved value", Refusal(Sample("formula-openpyxl"), Rates), StringComparison.Ordinal);
        Assert.Contains("in C3", Refusal(One("from,to,rate\nUp,Down,1\nDown,Up,=C2*4")), StringComparison.Ordinal);
        Assert.Contains("in C2", Refusal(One("from,to,x\nUp,Down,=1/2\nDown,Up,=1/3")), StringComparison.Ordinal);
        Assert.Contains("in B1", Refusal(One(",=A2,=A3\nA,0.5,0.5\nB,1,0")), StringComparison.Ordinal);
        Assert.Contains("in D2", Refusal(One(",A,B,Gone\nA,1,2,=1+1\nB,1,0,=2+2"), Rates), StringComparison.Ordinal);
    }

    [Fact]
    public void A_placeholder_is_told_from_a_calculated_zero()
    {
        const string Cells = ",A,B,C\nA,0,1,=1-C2→0\nB,1,0,1\nC,1,0,0";
        byte[] uncalculated = new TestWorkbook { AwaitsCalculation = true }.Sheet("S", Cells).Bytes();
        Assert.Contains("in D2 has only a placeholder", Refusal(uncalculated, Rates), StringComparison.Ordinal);
        Assert.Equal("1/2 1/4 1/4", Read(uncalculated, Rates with { TrustFormulas = true }).Steady());
        Assert.Contains("may be a placeholder", Assert.Single(Read(One(Cells), Rates).Notes), StringComparison.Ordinal);
        Assert.Empty(Read(One(",A,B\nA,=1-C2→0,=2/2→1\nB,=0.5,0.5")).Notes);
    }

    [Fact]
    public void Uncalculated_sums_do_not_matter()
    {
        const string Counts = ",A,B,Out\nA,1,1,=SUM(B2:C2)\nB,3,0,=SUM(B3:C3)\nOut,=SUM(B2:B3),=SUM(C2:C3),=SUM(D2:D3)";
        Assert.Equal("2/3 1/3", Read(One(Counts), new() { Normalize = true }).Steady());
        Assert.Equal("4/5 1/5", Read(One("from,to,rate\nUp,Down,1\nDown,Up,4\nAlles,,=SUM(C2:C3)")).Steady());
    }

    [Fact]
    public void The_first_visible_sheet_with_a_chain_is_read()
    {
        byte[] book = new TestWorkbook().Sheet("Old", Other, "veryHidden").Sheet("Inputs", "cycle,1").Sheet("Empty", "")
            .Sheet("Counts", ",A,B\nA,5,5\nB,3,0").Sheet("Base", Matrix).Sheet("Worst", Other).Bytes();
        LabeledChain<Rational> file = Read(book);
        Assert.Equal(Shop, file.Steady());
        Assert.Contains("'Old' (hidden), 'Inputs', 'Empty', 'Counts' and 'Worst'", Assert.Single(file.Notes),
            StringComparison.Ordinal);
        Assert.Equal("2/3 1/3", Read(book, new() { Sheet = "old" }).Steady());
        Assert.Contains("'Old' (hidden)", Refusal(new TestWorkbook().Sheet("Old", Other, "hidden").Sheet("New", "").Bytes()),
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_faulty_chain_is_not_passed_over_for_a_later_sheet()
    {
        byte[] book = new TestWorkbook().Sheet("Base", ",A,B\nA,0.5,0.4\nB,1,0").Sheet("Worst", Other).Bytes();
        Assert.Contains("sheet 'Base', line 2", Refusal(book), StringComparison.Ordinal);
    }

    [Fact]
    public void Merged_names_belong_to_each_of_their_rows()
    {
        Assert.Equal("2/3 1/3", Read(One("from,to,p\nA,A,0.5\n,B,0.5\nB,A,1", "A2:A3")).Steady());
        Assert.Equal("2/3 1/3", Read(One(",,To\n,,A,B\nFrom,A,0.5,0.5\n,B,1,0", "C1:D1 A3:A4")).Steady());
        Assert.Equal("2/3 1/3", Read(One(",,From\n,,A,B\nTo,A,5,3\n,B,5,0", "C1:D1 A3:A4"), new() { Normalize = true })
            .Steady());
        Assert.Contains("B2:C2", Read(One(",A,B\nA,1,\nB,1,0", "B2:C2")).Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_date_is_no_rate() =>
        Assert.Contains("the date 2024-01-04", Refusal(One("from,to,rate\nUp,Down,@45295\nDown,Up,4")), StringComparison.Ordinal);

    [Fact]
    public void A_workbooks_own_numbers_have_no_thousands()
    {
        LabeledChain<Rational> file = Read(One(",A,B\nA,1.125,1\nB,1,0"), new() { Normalize = true });
        Assert.Equal("17/25 8/25", file.Steady());
        Assert.Empty(file.Notes);
    }

    [Theory]
    [InlineData("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", 1, "damaged")]
    [InlineData("<a>", 100, "nested more than 64")]
    [InlineData("<row><c r='ZZZZ1'><v>1</v></c></row>", 1, "damaged")]
    public void Odd_XML_is_refused(string xml, int times, string cause) =>
        Assert.Contains(cause, Refusal(new TestWorkbook().Raw("S", string.Concat(Enumerable.Repeat(xml, times)))
            .Bytes()), StringComparison.Ordinal);

    [Fact]
    public void A_small_workbook_cannot_unpack_into_all_the_memory()
    {
        var small = new ReadOptions { Solver = new() { MaxMemory = 5_000_000 } };
        string wide = string.Concat(Enumerable.Repeat("<row><c r='XFD1'><v>1</v></c></row>", 1000));
        Assert.Throws<LimitExceededException>(() => Read(new TestWorkbook().Raw("S", $"<a>{wide}</a>").Bytes(), small));
        Assert.Throws<LimitExceededException>(() =>
            Read(new TestWorkbook().Raw("S", $"<a b='{new string('x', 3_000_000)}'/>").Bytes(), small));
    }

    private static byte[] Sample(string name) =>
        File.ReadAllBytes(Path.Join(Tool.Root, "tests", "Data", "tables", name + ".xlsx"));

    private static byte[] One(string csv, string merged = "") => new TestWorkbook().Sheet("S", csv, merged: merged).Bytes();

    private static string Refusal(byte[] book, ReadOptions options = null) =>
        Assert.Throws<ChainFormatException>(() => Read(book, options)).Message;
}
