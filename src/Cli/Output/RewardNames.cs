namespace MarkovSolver.Cli;

/// <summary>What the columns and fields of rewards are called.</summary>
internal static class RewardNames
{
    /// <summary>
    /// One reward has the plain name of the quantity, and each of several has NAME.quantity. Programs that know only the plain
    /// name still find it, with the last reward. Each name comes with the index of its reward.
    /// </summary>
    public static IEnumerable<(string Name, int Index)> Of(Reward[] rewards, string quantity, Printer printer)
    {
        if (rewards.Length == 1 || (rewards.Length > 1 && !printer.IsForPeople))
            yield return (quantity, rewards.Length - 1);
        for (int index = 0; rewards.Length > 1 && index < rewards.Length; index++)
            yield return ($"{rewards[index].Name}.{quantity}", index);
    }

    /// <summary>cost.reward becomes cost.cohortReward.</summary>
    public static string OfCohort(string name)
    {
        int quantity = name.LastIndexOf('.') + 1;
        return $"{name[..quantity]}cohort{char.ToUpperInvariant(name[quantity])}{name[(quantity + 1)..]}";
    }
}
