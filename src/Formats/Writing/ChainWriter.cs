using System.Globalization;
using System.Text;

namespace MarkovSolver.Formats;

/// <summary>Writes a chain in any format as one piece.</summary>
internal static class ChainWriter
{
    private const string KeptElsewhere = "The formats pexp and drn keep them.";

    public static bool IsBinary(ExportFormat format) => format is ExportFormat.Npy or ExportFormat.Npz;

    public static void Write<T>(ExportedChain<T> chain, Stream stream, ExportFormat format) where T : struct, IScalar<T>
    {
        if (!IsBinary(format))
        {
            AsText(stream, writer => Write(chain, writer, format));
            return;
        }

        chain.LeaveOutNames(keepsVariables: false);
        chain.LeaveOutAnnotations(KeptElsewhere);
        var arrays = new NumPyWriter<T>(chain);
        if (format == ExportFormat.Npy)
            arrays.WriteDense(stream);
        else
            arrays.WriteSparse(stream);
    }

    public static void Write<T>(ExportedChain<T> chain, TextWriter writer, ExportFormat format)
        where T : struct, IScalar<T>
    {
        switch (format)
        {
            case ExportFormat.MatrixMarket:
                chain.LeaveOutNames(keepsVariables: false);
                chain.LeaveOutAnnotations(KeptElsewhere);
                WriteMatrixMarket(chain, writer);
                break;
            case ExportFormat.Tra:
                chain.LeaveOutNames(keepsVariables: false);
                chain.LeaveOutAnnotations(
                    "They go beside a file whose name ends in .tra, and the format pexp keeps them in one.");
                new ExplicitWriter<T>(chain).WriteTransitions(writer);
                break;
            case ExportFormat.Csv:
                chain.LeaveOutAnnotations(KeptElsewhere);
                WriteCsv(chain, writer);
                break;
            case ExportFormat.Dot:
                WriteDot(chain, writer);
                break;
            case ExportFormat.Pexp:
                chain.LeaveOutNames(keepsVariables: true);
                new ExplicitWriter<T>(chain).WriteBundle(writer);
                break;
            case ExportFormat.Drn:
                chain.LeaveOutNames(keepsVariables: true);
                new DrnWriter<T>(chain, writer).Write();
                break;
            case ExportFormat.Npy or ExportFormat.Npz:
                throw new ArgumentException($"{format} is not text. Write it to a stream or a path.", nameof(format));
            default:
                throw new ArgumentOutOfRangeException(nameof(format));
        }
    }

    /// <summary>UTF-8 with no mark. The stream stays open.</summary>
    public static void AsText(Stream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(
            stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16, leaveOpen: true);
        write(writer);
    }

    private static void WriteMatrixMarket<T>(ExportedChain<T> chain, TextWriter writer) where T : struct, IScalar<T>
    {
        ExportRows<T> rows = chain.Entries();
        writer.Write("%%MatrixMarket matrix coordinate real general\n");
        writer.Write($"{MatrixMarketReader.KindComment}{(chain.Kind == ChainKind.Ctmc ? "ctmc" : "dtmc")}\n");
        writer.Write(Invariant($"{chain.StateCount} {chain.StateCount} {rows.Count()}\n"));
        rows.ForEach((from, to, value) =>
            writer.Write(string.Create(CultureInfo.InvariantCulture, $"{from + 1} {to + 1} {rows.Text(value)}\n")));
    }

    private static void WriteCsv<T>(ExportedChain<T> chain, TextWriter writer) where T : struct, IScalar<T>
    {
        ExportRows<T> rows = chain.Transitions();
        Action<int, int, T> line = (from, to, value) =>
            writer.Write($"{CsvText.Field(chain.States[from])},{CsvText.Field(chain.States[to])},{rows.Text(value)}\n");
        writer.Write($"from,to,{(chain.Kind == ChainKind.Ctmc ? "rate" : "probability")}\n");
        for (int state = 0; state < chain.StateCount; state++)
        {
            // A state with no transition must be listed too, to keep its place.
            if (rows.Length(state) == 0)
                line(state, state, T.Zero);
            rows.ForEach(state, line);
        }
    }

    private static void WriteDot<T>(ExportedChain<T> chain, TextWriter writer) where T : struct, IScalar<T>
    {
        writer.Write("digraph chain {\n  rankdir=LR;\n  node [shape=ellipse];\n");
        for (int state = 0; state < chain.StateCount; state++)
        {
            chain.Work.Step("Writing", state, chain.StateCount);
            writer.Write(Invariant($"  {state} [label=\"{DotText(chain.States[state])}\"];\n"));
        }

        ExportRows<T> rows = chain.Transitions();
        rows.ForEach((from, to, value) =>
        {
            string text = rows.Text(value);
            string label = WideDouble.TryParse(text, out WideDouble number) ? number.ToString(6) : text;
            writer.Write(Invariant($"  {from} -> {to} [label=\"{label}\"];\n"));
        });
        writer.Write("}\n");
    }

    /// <summary>Graphviz expands backslash codes and HTML entities in a label.</summary>
    private static string DotText(string text) => text
        .Replace("\\", "\\\\", StringComparison.Ordinal)
        .Replace("\"", "\\\"", StringComparison.Ordinal)
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .ReplaceLineEndings("\\n");
}
