using System.Text;

namespace MarkovSolver.Tests;

/// <summary>Chains from text.</summary>
internal static class Files
{
    public static LabeledChain<Rational> Read(string text, ReadOptions options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    public static LabeledChain<Rational> Read(byte[] content, ReadOptions options = null) =>
        ChainFile.Read<Rational>(new MemoryStream(content), options);

    /// <summary>The exact stationary distribution, such as "1/3 2/3".</summary>
    public static string Steady(this LabeledChain<Rational> file) => string.Join(' ', file.Chain.Stationary().Probabilities);

    /// <summary>The message with which a text is refused must have these parts.</summary>
    public static void IsRefused(string text, params string[] parts)
    {
        string message = Assert.ThrowsAny<MarkovException>(() => Read(text)).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }
}
