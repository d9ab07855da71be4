using System.Text.Json;

namespace MarkovSolver.Tests;

/// <summary>Holds what the tool prints to the promise that it makes for it.</summary>
internal static class Printed
{
    /// <summary>
    /// The number at a path is within its entry in absoluteErrorBounds, or else within relativeErrorBound.
    /// It is also right to a relative tolerance, so that a huge bound does not pass.
    /// </summary>
    public static void Holds(this JsonElement json, Rational truth, double tolerance, params object[] path)
    {
        Rational printed = json.Number(path);
        string what = $"{string.Join('.', path)} is {json.At(path)}, and truly {truth.ToString(25)}";
        if (!truth.IsFinite)
        {
            Assert.True(printed == truth, what);
            return;
        }

        Rational error = Rational.Abs(printed - truth);
        Rational bound = json.AbsoluteBound(path) ?? json.Number("relativeErrorBound") * Rational.Abs(truth);
        Assert.True(error <= bound, $"{what}: outside its bound of {bound.ToString(3)}.");
        Assert.True(error <= tolerance * Rational.Abs(truth), $"{what}: not within {tolerance}.");
    }

    /// <summary>The entry of absoluteErrorBounds at a path; null if there is none.</summary>
    public static Rational? AbsoluteBound(this JsonElement json, params object[] path)
    {
        JsonElement at = json;
        foreach (object step in path.Prepend("absoluteErrorBounds"))
        {
            if (step is int index)
                at = at[index];
            else if (!at.TryGetProperty((string)step, out at))
                return null;
        }

        return at.Number();
    }

    /// <summary>A cell of a table for people is within one unit of its last digit.</summary>
    public static void ShowsOnlyRightDigits(string cell, Rational truth)
    {
        string[] parts = cell.Split('e');
        int decimals = parts[0].Contains('.', StringComparison.Ordinal) ? parts[0].Split('.')[1].Length : 0;
        Rational unit = cell == "0" ? 0 : Rational.Parse($"1e{(parts.Length > 1 ? parts[1] : "0")}") / Rational.Pow(10, decimals);
        Assert.True(Rational.Abs(Rational.Parse(cell) - truth) <= unit, $"{cell} is truly {truth.ToString(25)}.");
    }
}
