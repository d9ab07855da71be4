using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Formats;

/// <summary>
/// The distinct real values of a model, by index. The same few meet again and again, so each sum, product and quotient
/// is worked out once. A value that is no fraction keeps its error. For one thread.
/// </summary>
internal sealed class NumberTable
{
    public const int Zero = 0;
    public const int One = 1;

    /// <summary>A value's place in the list and in the dictionary, with what those left behind as they doubled.</summary>
    private const int BytesPerValue = 250;

    private const int BytesPerResult = 100;

    private readonly List<Rational> values = [];
    private readonly Dictionary<Rational, int> exact = [];
    private readonly Dictionary<(Rational, WideDouble), int> inexact = [];
    private readonly Dictionary<int, WideDouble> errors = [];
    private readonly Dictionary<(char Operator, int Left, int Right), int> results = [];

    public NumberTable(MemoryAccount memory)
    {
        Memory = memory;
        Intern(Rational.Zero);
        Intern(Rational.One);
    }

    /// <summary>The account of whoever is using the table, and the compiled terms that fill it.</summary>
    public MemoryAccount Memory { get; set; }

    public int Count => values.Count;

    public Bounded<Rational> this[int index] => new(values[index], errors.GetValueOrDefault(index));

    public Rational ValueOf(int index) => values[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNegative(int index) => CollectionsMarshal.AsSpan(values)[index].Sign < 0;

    public bool IsExact(int index) => errors.Count == 0 || !errors.ContainsKey(index);

    public int Intern(Rational value)
    {
        if (exact.TryGetValue(value, out int index))
            return index;
        exact[value] = Add(value);
        return Count - 1;
    }

    public int Intern(Bounded<Rational> number)
    {
        if (number.IsExact)
            return Intern(number.Value);
        if (inexact.TryGetValue((number.Value, number.AbsoluteErrorBound), out int index))
            return index;
        Memory.Take(BytesPerValue);
        index = Add(number.Value);
        inexact[(number.Value, number.AbsoluteErrorBound)] = index;
        errors[index] = number.AbsoluteErrorBound;
        return index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Sum(int left, int right)
    {
        if (left == Zero || right == Zero)
            return left == Zero ? right : left;
        return Combine('+', left, right);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Product(int left, int right)
    {
        if (left == One || right == One)
            return left == One ? right : left;
        return Combine('*', left, right);
    }

    public int Quotient(int left, int right) => right == One || left == Zero ? left : Combine('/', left, right);

    /// <summary>
    /// The values with these indices as a vector, which takes over the array. Its slack covers those that are no fractions.
    /// One that cannot be told from zero has no relative error: it is taken as zero, or else makes the slack infinite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (ExactVector Vector, bool HasCancelled) ToVector(int[] indices, bool zeroesCancelled)
    {
        int[] places = Indices.Filled(Count, -1);
        List<Rational> used = [];
        WideDouble slack = 0;
        bool hasCancelled = false;
        foreach (ref int index in indices.AsSpan())
        {
            if (places[index] < 0)
            {
                Memory.Work.Check();
                WideDouble bound = IsExact(index) ? 0 : this[index].RelativeErrorBound;
                bool isDropped = zeroesCancelled && bound >= 1;
                places[index] = used.Count;
                used.Add(isDropped ? 0 : values[index]);
                slack = WideDouble.Max(slack, isDropped ? 0 : bound);
                hasCancelled |= isDropped;
            }

            index = places[index];
        }

        return (new(used, indices) { Slack = slack }, hasCancelled);
    }

    private static Rational Calculate(char symbol, Rational left, Rational right) =>
        symbol switch { '+' => left + right, '*' => left * right, _ => left / right };

    private static Bounded<Rational> Calculate(char symbol, Bounded<Rational> left, Bounded<Rational> right) =>
        symbol switch { '+' => left + right, '*' => left * right, _ => left / NearestOne(right) };

    /// <summary>
    /// A sum of probabilities that cannot be told from 1 is moved there, which spares dividing by a long fraction.
    /// </summary>
    private static Bounded<Rational> NearestOne(Bounded<Rational> divisor)
    {
        WideDouble distance = WideDouble.Abs((divisor.Value - 1).ToWideDouble());
        return distance <= divisor.AbsoluteErrorBound
            ? new(1, Bounds.Add(divisor.AbsoluteErrorBound, distance))
            : divisor;
    }

    private int Add(Rational value)
    {
        long digitBytes = (value.Numerator.GetBitLength() + value.Denominator.GetBitLength()) / 8;
        Memory.Take(BytesPerValue + (digitBytes < 4 ? 0 : digitBytes + 64));
        values.Add(value);
        return Count - 1;
    }

    private int Combine(char symbol, int left, int right)
    {
        if (results.TryGetValue((symbol, left, right), out int result))
            return result;
        Memory.Work.Check();
        Memory.Take(BytesPerResult);
        result = IsExact(left) && IsExact(right)
            ? Intern(Calculate(symbol, values[left], values[right]))
            : Intern(Calculate(symbol, this[left], this[right]));
        results[(symbol, left, right)] = result;
        return result;
    }
}
