namespace MarkovSolver.Models;

/// <summary>The names of parameters and measures, which must stand unquoted in goals and messages.</summary>
internal static class Names
{
    public static bool IsValid(ReadOnlySpan<char> name)
    {
        foreach (char letter in name)
        {
            if (!char.IsLetterOrDigit(letter) && letter is not ('-' or '_'))
                return false;
        }

        return !name.IsEmpty && (char.IsLetter(name[0]) || name[0] == '_');
    }

    public static string Checked(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (IsValid(name))
            return name;
        throw new ArgumentException(
            $"'{name}' is not a name. Write a letter, and then letters, digits, hyphens and underscores.", nameof(name));
    }
}
