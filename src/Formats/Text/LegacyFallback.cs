using System.Text;

namespace MarkovSolver.Formats;

/// <summary>Reads the bytes that are not UTF-8 as Windows-1252.</summary>
internal sealed class LegacyFallback : DecoderFallback
{
    public override int MaxCharCount => 4;

    /// <summary>Whether there has been such a byte.</summary>
    public bool WasUsed { get; private set; }

    public Encoding Utf8 => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, this);

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private sealed class Buffer(LegacyFallback owner) : DecoderFallbackBuffer
    {
        private string letters = "";
        private int next;

        public override int Remaining => letters.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.WasUsed = true;
            letters = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar() => next < letters.Length ? letters[next++] : '\0';

        public override bool MovePrevious()
        {
            if (next == 0)
                return false;
            next--;
            return true;
        }
    }
}
