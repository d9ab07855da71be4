using System.IO.Compression;
using System.Xml;

namespace MarkovSolver.Formats;

/// <summary>The XML parts of a zipped Office file (ECMA-376, part 2), streamed within limits.</summary>
internal sealed class Package(ZipArchive archive, Source source, MemoryMeter meter)
{
    public const int MaxDepth = 64;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        CheckCharacters = false,
    };

    public bool Has(string part) => Entry(part) is not null;

    /// <summary>The same reader at each node of a part, in order; none if there is no such part.</summary>
    public IEnumerable<XmlReader> Nodes(string? part)
    {
        if (part is null || Entry(part) is not { } entry)
            yield break;
        if (entry.Length > GuardedStream.MaxLength)
            throw source.Error(0,
                $"Unpacked, a part of it is longer than {Limits.Bytes(GuardedStream.MaxLength)}, which is the limit.");
        using Stream content = entry.Open();
        using var guard = new GuardedStream(content, meter, cause => source.Error(0, cause));
        using var reader = XmlReader.Create(guard, Settings);
        while (reader.Read())
        {
            if (reader.Depth > MaxDepth)
                throw source.Error(0, Invariant($"Its XML is nested more than {MaxDepth} deep, which is the limit."));
            yield return reader;
            guard.EndPiece();
        }
    }

    public IEnumerable<XmlReader> Elements(string? part) =>
        Nodes(part).Where(node => node.NodeType == XmlNodeType.Element);

    /// <summary>
    /// The parts that a part refers to, each with the last word of its type. The package itself is the part "".
    /// </summary>
    public List<(string Id, string Type, string Part)> Relations(string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        List<(string Id, string Type, string Part)> relations = [];
        foreach (XmlReader element in Elements($"{folder}_rels/{part[folder.Length..]}.rels"))
        {
            if (element["Id"] is not { } id || element["Type"] is not { } type || element["Target"] is not { } target)
                continue;
            meter.Take(MemoryMeter.Of(id) + MemoryMeter.Of(type) + MemoryMeter.Of(target));
            relations.Add((id, type[(type.LastIndexOf('/') + 1)..], target.StartsWith('/')
                ? target[1..]
                : folder + target));
        }

        return relations;
    }

    private ZipArchiveEntry? Entry(string part) => archive.GetEntry(part)
        ?? archive.Entries.FirstOrDefault(entry =>
        entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase));
}
