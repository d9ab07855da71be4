namespace MarkovSolver.Formats;

/// <summary>The text of a model or of a properties file.</summary>
internal static class PrismText
{
    public const int MaxBytes = 50_000_000;

    public static string Read(Source source)
    {
        using MemoryStream bytes = source.ReadAll(MaxBytes, "the PRISM language");
        return Source.Text.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
