using System.Buffers;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace MarkovSolver.Formats;

/// <summary>
/// An input stream made ready to read: gzip undone, any other encoding turned into UTF-8, the byte-order mark dropped,
/// and its beginning open to inspection. This is the one place that knows about encodings.
/// </summary>
internal sealed class Source
{
    private const int HeadLength = 1 << 16;
    private const int LongestQuote = 60;

    private byte[] head = [];
    private bool isDecoded;

    public Source(Stream stream, string name)
    {
        Name = name;
        Length = stream.CanSeek ? stream.Length - stream.Position : null;
        Stream = Peek(stream);
        if (head is [0x1F, 0x8B, ..])
        {
            Stream = Peek(new GZipStream(Stream, CompressionMode.Decompress));
            Length = null;
        }

        IsWorkbook = head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];
        if (!IsWorkbook && WideEncoding(head) is { } wide)
            Transcode(wide);
        while (head is [0xEF, 0xBB, 0xBF, ..])
        {
            Stream.ReadExactly(new byte[3]);
            head = head[3..];
            isDecoded = true;
        }
    }

    /// <summary>UTF-8, where any byte that is not is read as Windows-1252.</summary>
    public static Encoding Text { get; } = new LegacyFallback().Utf8;

    public string Name { get; }

    public string NameWithoutGzip => Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? Name[..^3] : Name;

    public Stream Stream { get; private set; }

    /// <summary>The bytes on disk, if known.</summary>
    public long? Length { get; }

    public bool IsWorkbook { get; }

    public string Head => Text.GetString(head);

    /// <summary>Whether its beginning has bytes that are not UTF-8.</summary>
    public bool IsLegacy => OperationStatus.InvalidData
        == Utf8.ToUtf16(head, new char[head.Length], out _, out _, replaceInvalidSequences: false, isFinalBlock: false);

    public static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);

    /// <summary>A fragment of a user's text for a message: short, and on one line.</summary>
    public static string Quote(string text)
    {
        string shown = text.Length > LongestQuote ? text[..(LongestQuote - 3)] + "..." : text;
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    public ChainFormatException Error(int line, string cause) => new(Name, line, cause);

    /// <summary>
    /// Takes the text to be in a named encoding, unless it has declared its own by a byte-order mark. To be called
    /// before it is read.
    /// Bytes that the encoding lacks become U+FFFD.
    /// </summary>
    public void Decode(string? encoding)
    {
        if (encoding is null || isDecoded || IsWorkbook)
            return;
        Transcode(Find(encoding) ?? throw Error(0,
            $"There is no encoding {Quote(encoding)}. ReadOptions.Encoding takes names such as windows-1251, koi8-r, "
                + "shift_jis, gbk, big5 or euc-kr."));
    }

    /// <summary>The whole content, which must not be longer than the limit.</summary>
    /// <param name="limit">The most bytes.</param>
    /// <param name="kind">What the limit is for.</param>
    /// <param name="meter">Is charged for the bytes, if they may be many.</param>
    public MemoryStream ReadAll(int limit, string kind, MemoryMeter? meter = null)
    {
        ChainFormatException TooLong() => Error(0, $"It is longer than {Limits.Bytes(limit)}, which is the limit for {kind}.");
        if (Length > 4L * limit || (Length > limit && !isDecoded))
            throw TooLong();

        // A stream of unknown length doubles its buffer, and holds both while it does.
        int expected = (int)Math.Min(Length ?? 0, limit);
        meter?.Take(expected);
        var all = new MemoryStream(expected);
        byte[] buffer = new byte[HeadLength];
        for (int read = Stream.Read(buffer); read > 0; read = Stream.Read(buffer))
        {
            if (all.Length + read > limit)
                throw TooLong();
            meter?.Take(all.Length + read > expected ? 4L * read : 0);
            all.Write(buffer, 0, read);
        }

        all.Position = 0;
        return all;
    }

    private static Encoding? WideEncoding(byte[] first) => first switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>By its registered name, by its code page's number, or as Python and R spell it: cp932, utf8, euc_kr.</summary>
    private static Encoding? Find(string name)
    {
        var unknown = new DecoderReplacementFallback("\uFFFD");
        EncoderFallback unused = EncoderFallback.ReplacementFallback;
        EncodingProvider pages = CodePagesEncodingProvider.Instance;
        string plain = name.Trim().ToLowerInvariant().Replace('_', '-');
        if (plain is "utf8" or "utf-8-sig" or "65001")
            plain = "utf-8";
        if (plain is "latin-1")
            plain = "latin1";
        string digits = plain.StartsWith("cp", StringComparison.Ordinal) ? plain[2..] : plain;
        try
        {
            return ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort page) && page > 0
                ? pages.GetEncoding(page, unused, unknown) ?? Encoding.GetEncoding(page, unused, unknown)
                : pages.GetEncoding(plain, unused, unknown) ?? Encoding.GetEncoding(plain, unused, unknown);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private void Transcode(Encoding encoding)
    {
        Stream = Peek(Encoding.CreateTranscodingStream(Stream, encoding, Encoding.UTF8));
        isDecoded = true;
    }

    private ReplayStream Peek(Stream stream)
    {
        head = new byte[HeadLength];
        Array.Resize(ref head, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        return new(head, stream);
    }
}
