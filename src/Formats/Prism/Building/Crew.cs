namespace MarkovSolver.Formats;

/// <summary>
/// A generator of moves for each thread. Compiled terms remember their results, so each has a copy of the model. That pays
/// only while the model is short and has few distinct numbers.
/// </summary>
internal sealed class Crew(CompiledModel model)
{
    private const int MostNumbers = 30_000;
    private const double MostBytesOfCopies = 64 << 20;

    private readonly int size = Math.Min(model.Memory.Work.Threads, (int)(MostBytesOfCopies / Math.Max(1, model.Memory.Held)));
    private readonly double bytesOfCopy = model.Memory.Held;
    private MoveGenerator?[] members = [];

    public int Size => size;

    public bool IsUseful => size > 1 && model.Numbers.Count < MostNumbers && Array.TrueForAll(members, HasFewNumbers);

    /// <summary>Runs the tasks 0 to count − 1, each with a member's number and generator. A member takes them in order.</summary>
    public void Run(int count, Action<int, MoveGenerator, int> task)
    {
        if (members.Length == 0)
        {
            model.Memory.Take(size * bytesOfCopy);
            members = new MoveGenerator[size];
        }

        int lastTask = -1;
        model.Memory.Work.For(size, member =>
        {
            MoveGenerator generator = members[member] ??= new(model.Copy());
            for (int next; (next = Interlocked.Increment(ref lastTask)) < count;)
                task(member, generator, next);
        });
    }

    private static bool HasFewNumbers(MoveGenerator? member) => !(member?.Model.Numbers.Count >= MostNumbers);
}
