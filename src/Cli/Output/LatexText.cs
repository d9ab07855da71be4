using System.Buffers;
using System.Collections.Frozen;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace MarkovSolver.Cli;

/// <summary>
/// Any text and any number in ASCII that pdflatex sets with no package. Accents, Greek and common symbols become commands,
/// Cyrillic is transliterated, and any other character becomes its code point.
/// </summary>
internal static partial class LatexText
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 .():=+/");

    /// <summary>Each word is a character and then its spelling.</summary>
    private static readonly FrozenDictionary<char, string> InText = Table("""
        &\& %\% $\$ #\# _\_ {\{ }\} \\textbackslash{} ~\textasciitilde{} ^\textasciicircum{} [{[} *{*} "\texttt{\char34}
        `{`} ß\ss{} æ\ae{} Æ\AE{} œ\oe{} Œ\OE{} ø\o{} Ø\O{} ł\l{} Ł\L{} ı\i{} đd ĐD ðdh ÐDh þth ÞTh ¡{!`} ¿{?`}
        £\pounds{} €EUR §\S{} ¶\P{} ©\copyright{} †\dag{} ‡\ddag{} …\ldots{} –{--} —{---} ‐{-} ‑{-} ‘{`} ’{'} “{``}
        ”{''} „{,,}
        """);

    private static readonly FrozenDictionary<char, string> InMath = Table("""
        << >> || −- ±\pm ∓\mp ×\times ÷\div ·\cdot •\bullet ≤\le ≥\ge ≠\ne ≈\approx ≡\equiv ∼\sim ≪\ll ≫\gg «\ll »\gg
        ∞\infty °^\circ →\to ←\gets ↔\leftrightarrow ↑\uparrow ↓\downarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow
        ∈\in ∉\notin ⊂\subset ⊆\subseteq ∪\cup ∩\cap ∅\emptyset ∧\wedge ∨\vee ¬\neg ∀\forall ∃\exists ∂\partial ∇\nabla
        ∑\Sigma ∏\Pi ∆\Delta √\surd ⊥\bot ⊤\top ′' ⁄/ ℓ\ell ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁺^+ ⁻^- ₀_0 ₁_1 ₂_2
        ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
        λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma
        Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega µ\mu ά\acute\alpha έ\acute\varepsilon
        ή\acute\eta ί\acute\iota ό\acute{o} ύ\acute\upsilon ώ\acute\omega ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX
        """);

    /// <summary>After ISO 9, with a letter for a letter.</summary>
    private static readonly FrozenDictionary<char, string> Cyrillic = Table("""
        аa бb вv гg дd еe ёë жž зz иi йj кk лl мm нn оo пp рr сs тt уu фf хh цc чč шš щŝ ъ” ыy ь’ эè юû яâ іì їï єê ўŭ
        јj ѕẑ
        """);

    /// <summary>The accents that the default font encoding has.</summary>
    private static readonly FrozenDictionary<char, string> Accents = Table(
        "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030Ar \u030BH "
        + "\u030Cv \u0323d \u0327c \u0328c \u0326c \u0331b");

    /// <summary>
    /// Each accented Latin letter as its letter and its accent. The tool runs without the data that normalising needs.
    /// </summary>
    private static readonly FrozenDictionary<char, string> Decomposed = FrozenDictionary.Create<char, string>(
    [
        .. Composed('\u0300', "ÀA ÈE ÌI ÒO ÙU àa èe ìi òo ùu ǸN ǹn ẀW ẁw ỲY ỳy"),
        .. Composed('\u0301', "ÁA ÉE ÍI ÓO ÚU ÝY áa ée íi óo úu ýy ĆC ćc ĹL ĺl ŃN ńn ŔR ŕr ŚS śs ŹZ źz ǴG ǵg ẂW ẃw"),
        .. Composed('\u0302', "ÂA ÊE ÎI ÔO ÛU âa êe îi ôo ûu ĈC ĉc ĜG ĝg ĤH ĥh ĴJ ĵj ŜS ŝs ŴW ŵw ŶY ŷy ẐZ ẑz"),
        .. Composed('\u0303', "ÃA ÑN ÕO ãa ñn õo ĨI ĩi ŨU ũu ẼE ẽe ỸY ỹy"),
        .. Composed('\u0304', "ĀA āa ĒE ēe ĪI īi ŌO ōo ŪU ūu ȲY ȳy"),
        .. Composed('\u0306', "ĂA ăa ĔE ĕe ĞG ğg ĬI ĭi ŎO ŏo ŬU ŭu"),
        .. Composed('\u0307', "ĊC ċc ĖE ėe ĠG ġg İI ŻZ żz ȦA ȧa ȮO ȯo ẆW ẇw ẊX ẋx ẎY ẏy"),
        .. Composed('\u0308', "ÄA ËE ÏI ÖO ÜU äa ëe ïi öo üu ÿy ŸY ẄW ẅw ẌX ẍx ẗt"),
        .. Composed('\u030A', "ÅA åa ŮU ůu ẘw ẙy"),
        .. Composed('\u030B', "ŐO őo ŰU űu"),
        .. Composed('\u030C', "ČC čc ĎD ďd ĚE ěe ĽL ľl ŇN ňn ŘR řr ŠS šs ŤT ťt ŽZ žz"),
        .. Composed('\u030C', "ǍA ǎa ǏI ǐi ǑO ǒo ǓU ǔu ǦG ǧg ǨK ǩk ǰj ȞH ȟh"),
        .. Composed('\u0323', "ẈW ẉw ẒZ ẓz ẠA ạa ẸE ẹe ỊI ịi ỌO ọo ỤU ụu ỴY ỵy"),
        .. Composed('\u0327', "ÇC çc ĢG ģg ĶK ķk ĻL ļl ŅN ņn ŖR ŗr ŞS şs ŢT ţt ȨE ȩe"),
        .. Composed('\u0328', "ĄA ąa ĘE ęe ĮI įi ŲU ųu ǪO ǫo"),
        .. Composed('\u0326', "ȘS șs ȚT țt"),
    ]);

    public static string Of(string text) => text.AsSpan().ContainsAnyExcept(Plain) ? new Speller().Spell(text) : text;

    /// <summary>Whether <see cref="Of"/> shows some letter as another.</summary>
    public static bool IsAltered(string text)
    {
        if (Ascii.IsValid(text))
            return false;
        var speller = new Speller();
        speller.Spell(text);
        return speller.IsAltered;
    }

    /// <summary>A number such as 2.5e-7, 1/3, &lt;1e-13 or 0.3±0.11, in mathematics.</summary>
    public static string OfNumber(string number)
    {
        string spelt = NumberPart().Replace(number, part => part.Value switch
        {
            "Infinity" => @"\infty",
            "%" => @"\%",
            ['*', ..] => part.Length == 1 ? "^*" : $"^{{{part.Value}}}",
            _ when part.Groups["exponent"].Success => $@"\times 10^{{{part.Groups["exponent"].Value}}}",
            "<" or ">" => part.Value,
            "−" => "-",
            [char symbol] when InMath.GetValueOrDefault(symbol) is ['\\', ..] command => command + " ",
            _ => $@"\mbox{{{Of(part.Value)}}}",
        });
        return $"${spelt}$";
    }

    private static FrozenDictionary<char, string> Table(string words) =>
        words.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries).ToFrozenDictionary(
            word => word[0], word => word[1..]);

    private static IEnumerable<KeyValuePair<char, string>> Composed(char accent, string words) =>
        Table(words).Select(word => KeyValuePair.Create(word.Key, word.Value + accent));

    [GeneratedRegex(@"Infinity|(?<=[0-9])e\+?(?<exponent>-?[0-9]+)|\*+$|[A-Za-z]+|[\uD800-\uDFFF]+|[^-+0-9./() ]")]
    private static partial Regex NumberPart();

    private sealed class Speller
    {
        private readonly List<string> pieces = [];

        public bool IsAltered { get; private set; }

        public string Spell(string text)
        {
            foreach (Rune rune in text.EnumerateRunes())
                Add(rune);
            return string.Concat(pieces);
        }

        private void Add(Rune rune)
        {
            if (rune.IsBmp && TryAdd((char)rune.Value))
                return;
            IsAltered = true;
            pieces.Add(Invariant($"{{[}}U+{rune.Value:X4}]"));
        }

        private bool TryAdd(char letter)
        {
            if (InText.TryGetValue(letter, out string? command))
                pieces.Add(command);
            else if (InMath.TryGetValue(letter, out command))
                pieces.Add($"${command}$");
            else if (letter is '-' or '\'' or ',' && pieces.Count > 0 && pieces[^1][^1] == letter)
                pieces.Add("{}" + letter);
            else if (letter is >= ' ' and <= '~')
                pieces.Add(letter.ToString());
            else if (char.GetUnicodeCategory(letter) == UnicodeCategory.SpaceSeparator)
                pieces.Add("~");
            else if (letter is >= '！' and <= '～')
                return TryAdd((char)(letter - '！' + '!'));
            else if (Decomposed.TryGetValue(letter, out string? parts))
                return parts.All(TryAdd);
            else if (Cyrillic.TryGetValue(char.ToLowerInvariant(letter), out string? latin))
                Transliterate(char.IsUpper(letter) ? latin.ToUpperInvariant() : latin);
            else
                return Accents.TryGetValue(letter, out command) && TryAccent(command);
            return true;
        }

        private void Transliterate(string latin)
        {
            IsAltered = true;
            Add(new Rune(latin[0]));
        }

        /// <summary>TeX puts one accent on a Latin letter, and none on anything else.</summary>
        private bool TryAccent(string command)
        {
            if (pieces.Count == 0 || pieces[^1] is not [char letter] || !char.IsAsciiLetter(letter))
                return false;
            bool losesDot = letter is 'i' or 'j' && command is not ("d" or "c" or "b");
            pieces[^1] = $@"\{command}{{{(losesDot ? @"\" : "")}{letter}}}";
            return true;
        }
    }
}
