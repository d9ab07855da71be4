namespace MarkovSolver.Formats;

/// <summary>Writes a chain to a path, and the parts of an explicit model beside it.</summary>
internal static class FileExport
{
    /// <summary>Marks the files that a later export to the same path may remove. Any other may be somebody's work.</summary>
    private const string Signature = "# Exported by MarkovSolver";

    public static void Write<T>(ExportedChain<T> chain, string path, ExportFormat format) where T : struct, IScalar<T>
    {
        using var files = new FileSet(chain.Work.Cancellation);
        bool hasCompanions = format == ExportFormat.Tra && path.EndsWith(".tra", StringComparison.OrdinalIgnoreCase);
        string[] earlier = hasCompanions ? [.. Companions.Paths(path)] : [];
        string[] beside = hasCompanions ? StageExplicit(chain, path, files) : [];
        if (!hasCompanions)
            files.Add(path, stream => ChainWriter.Write(chain, stream, format));
        files.Commit();
        if (beside.Length > 0)
            chain.Notes.Add($"Written beside it: {Names(beside)}.");
        if (hasCompanions)
            ClearAway([.. earlier.Union(Companions.Paths(path)).Except(beside)], path, chain.Notes);
    }

    private static string[] StageExplicit<T>(ExportedChain<T> chain, string path, FileSet files)
        where T : struct, IScalar<T>
    {
        chain.LeaveOutNames(keepsVariables: true);
        var writer = new ExplicitWriter<T>(chain);
        string stem = Path.ChangeExtension(path, null);
        List<ExplicitPart> parts = writer.Parts();
        foreach (ExplicitPart part in parts)
        {
            // The rewards numbered 1 of model.tra have the names of those of model1.tra.
            string owner = Path.ChangeExtension(stem + part.Suffix, ".tra");
            if (part.Suffix[0] != '.' && (File.Exists(owner) || File.Exists(owner + ".gz")))
            {
                throw new IOException(
                    $"{Path.GetFileName(stem + part.Suffix)} would be taken for a part of {Path.GetFileName(owner)}.");
            }

            files.Add(stem + part.Suffix, stream => ChainWriter.AsText(stream, text =>
            {
                text.Write($"{part.Heading}{Signature}\n");
                part.Write(text);
            }));
        }

        files.Add(path, stream => ChainWriter.AsText(stream, writer.WriteTransitions));
        return [.. parts.Select(part => stem + part.Suffix)];
    }

    /// <summary>Deals with the files that would be read along with the new chain, but are no part of it.</summary>
    private static void ClearAway(string[] stale, string path, List<string> notes)
    {
        string[] ours = Array.FindAll(stale, IsSigned);
        Array.ForEach(ours, File.Delete);
        if (ours.Length > 0)
            notes.Add($"Removed, as left from an earlier export: {Names(ours)}.");
        string[] others = [.. stale.Intersect(Companions.Paths(path))];
        if (others.Length > 0)
        {
            notes.Add($"Already there, and read along with {Path.GetFileName(path)}: {Names(others)}. "
                + "Remove any that belongs to another chain.");
        }
    }

    private static bool IsSigned(string path)
    {
        using FileStream stream = Source.OpenFile(path);
        byte[] head = new byte[1 << 12];
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return Source.Text.GetString(head, 0, length).Contains($"\n{Signature}\n", StringComparison.Ordinal);
    }

    private static string Names(IEnumerable<string> paths) => string.Join(", ", paths.Select(Path.GetFileName));
}
