namespace MarkovSolver.Verification;

/// <summary>
/// A formula has no value at some point, such as the logarithm of a negative number. Its cell gets the message.
/// </summary>
/// <param name="message">Why, as a clause such as "a logarithm of a number that is not positive".</param>
public sealed class UndefinedValueException(string message) : MarkovException(message);
