namespace MarkovSolver.Models;

/// <summary>The message that every infinite queue gives when it is overloaded.</summary>
internal static class Stability
{
    public static ModelParameterException Unstable(Rational lambda, string service, Rational serviceRate) => new(
        $"The queue is unstable: {{lambda}} is {lambda.ToShortString()}, "
        + $"which is not below {service} = {serviceRate.ToShortString()}. Lower the load, or give a {{capacity}}.");
}
