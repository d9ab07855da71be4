namespace MarkovSolver.Chains;

/// <summary>Which factor a pass goes through, and on which side of it the vector stands.</summary>
internal enum FrontStep
{
    /// <summary>Forward: what starts in a pivot moves on by its jump probabilities.</summary>
    UpperFromLeft,

    /// <summary>Back: the time in a pivot is its inflow over its exit rate, and feeds the inflow of the earlier ones.</summary>
    LowerFromLeft,

    /// <summary>Forward: a state earns its own reward, and what its excursions to the earlier pivots earn.</summary>
    LowerFromRight,

    /// <summary>Back: a pivot adds what is earned after its jump to a later state.</summary>
    UpperFromRight,
}
