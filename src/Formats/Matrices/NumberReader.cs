using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// Takes numbers off the lines of one file, also as Fortran writes them: 2.5D-01, 2.5Q-01, and 2.5-101 with no letter.
/// </summary>
internal sealed partial class NumberReader(LineReader reader)
{
    /// <summary>Other files must not pay for looking, so this is set by the first number that fails.</summary>
    private bool isFortran;

    /// <summary>The word with its exponent marked by an e.</summary>
    public static string Standard(string word) => FortranExponent().Replace(word, "e");

    /// <summary>A decimal or a fraction, rounded once.</summary>
    public T Take<T>(ref ReadOnlySpan<byte> line) where T : struct, IScalar<T> => Take<T>(ref line, wantsShare: false, out _);

    /// <summary>The same with its <see cref="TokenShare"/>, if that is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Take<T>(ref ReadOnlySpan<byte> line, bool wantsShare, out double share) where T : struct, IScalar<T>
    {
        if (!isFortran)
        {
            ReadOnlySpan<byte> whole = line;
            try
            {
                return Words.TakeNumber<T>(ref line, reader, wantsShare, out share);
            }
            catch (ChainFormatException)
            {
                isFortran = true;
                line = whole;
            }
        }

        return TakeFortran<T>(ref line, wantsShare, out share);
    }

    private T TakeFortran<T>(ref ReadOnlySpan<byte> line, bool wantsShare, out double share) where T : struct, IScalar<T>
    {
        ReadOnlySpan<byte> word = Words.Take(ref line);
        string text = Source.Text.GetString(word);
        if (FortranExponent().IsMatch(text))
            word = Encoding.UTF8.GetBytes(Standard(text));
        return Words.TakeNumber<T>(ref word, reader, wantsShare, out share);
    }

    /// <summary>Fortran drops the letter only from an exponent of three digits or more, after a decimal point.</summary>
    [GeneratedRegex(@"[dDqQ](?<=^[-+]?[0-9.]+.)(?=[-+]?[0-9]+$)|(?=[-+][0-9]{3,4}$)(?<=^[-+]?[0-9]*\.[0-9]+)")]
    private static partial Regex FortranExponent();
}
