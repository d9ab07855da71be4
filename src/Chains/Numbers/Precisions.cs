namespace MarkovSolver.Chains;

/// <summary>
/// Names a precision for <see cref="BigFloat{TPrecision}"/>. Implement it on an empty struct for one that is not
/// listed.
/// </summary>
public interface IPrecision
{
    /// <summary>The significant bits, at least 64.</summary>
    static abstract int Bits { get; }
}

/// <summary>About 77 decimal digits.</summary>
public readonly struct Bits256 : IPrecision
{
    /// <inheritdoc/>
    public static int Bits => 256;
}

/// <summary>About 154 decimal digits.</summary>
public readonly struct Bits512 : IPrecision
{
    /// <inheritdoc/>
    public static int Bits => 512;
}

/// <summary>About 308 decimal digits.</summary>
public readonly struct Bits1024 : IPrecision
{
    /// <inheritdoc/>
    public static int Bits => 1024;
}

/// <summary>About 616 decimal digits.</summary>
public readonly struct Bits2048 : IPrecision
{
    /// <inheritdoc/>
    public static int Bits => 2048;
}

/// <summary>About 1,233 decimal digits.</summary>
public readonly struct Bits4096 : IPrecision
{
    /// <inheritdoc/>
    public static int Bits => 4096;
}

/// <summary>About 2,466 decimal digits.</summary>
internal readonly struct Bits8192 : IPrecision
{
    public static int Bits => 8192;
}

/// <summary>About 4,932 decimal digits.</summary>
internal readonly struct Bits16384 : IPrecision
{
    public static int Bits => 16384;
}

/// <summary>About 11,097 decimal digits.</summary>
internal readonly struct Bits36864 : IPrecision
{
    public static int Bits => 36864;
}
