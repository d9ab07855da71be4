using System.Collections.Immutable;

namespace MarkovSolver.Tests;

public class ExplorationTests
{
    private const int Jobs = 4;

    /// <summary>Four jobs go round two servers of rates 1 and 2, so the weight of k jobs at the first is 2^k.</summary>
    private static readonly Rational AllAtFirst = Q("16/31");

    [Fact]
    public void New_arrays_are_compared_by_their_contents() =>
        HasTheRightLaw(Ring(k => new[] { k, Jobs - k }, state => state[0]), [Jobs, 0]);

    [Fact]
    public void Arrays_of_any_shape_serve()
    {
        HasTheRightLaw(Ring(k => new int[][] { [k], [] }, state => state[0][0]), [[Jobs], []]);
        HasTheRightLaw(
            Ring(k => new double[,] { { k, 0 } }, state => (int)state[0, 0]), new double[,] { { Jobs, -0.0 } });
        HasTheRightLaw(Ring(k => Enumerable.Repeat("job", k).ToArray(), state => state.Length), ["job", "job", "job", "job"]);
    }

    [Fact]
    public void A_rule_may_change_its_array_and_change_it_back() => HasTheRightLaw(
        Ctmc.Explore<int[]>([0, Jobs], (state, to) =>
        {
            for (int from = 0; from < 2; from++)
            {
                state[from]--;
                state[1 - from]++;
                to.Add(state, state[from] < 0 ? 0 : from + 1);
                state[from]++;
                state[1 - from]--;
            }
        }),
        [Jobs, 0]);

    [Fact]
    public void A_rule_may_reuse_one_buffer()
    {
        // The first state has one successor, so the buffer still holds the second state when that is due.
        int[] buffer = new int[2];
        var chain = Ctmc.Explore<int[]>([0, Jobs], (state, to) =>
        {
            for (int from = 0; from < 2; from++)
            {
                if (state[from] == 0)
                    continue;
                state.CopyTo(buffer, 0);
                buffer[from]--;
                buffer[1 - from]++;
                to.Add(buffer, from + 1);
            }
        });
        HasTheRightLaw(chain, [Jobs, 0]);
    }

    [Fact]
    public void Changing_an_array_afterwards_leaves_the_chain_alone()
    {
        var chain = Ring(k => new[] { k }, state => state[0]);
        chain.States[0][0] = 99;
        Assert.Equal([0], chain.States[0]);
        Assert.Equal(0, chain.IndexOf([0]));
        Assert.Equal(-1, chain.IndexOf([99]));
    }

    [Fact]
    public void Shared_objects_keep_their_identity()
    {
        static void Check<TState>(TState[] shared) where TState : class
        {
            var chain = Ring(k => shared[k], state => Array.FindIndex(shared, other => ReferenceEquals(state, other)));
            HasTheRightLaw(chain, shared[Jobs]);
            Assert.Same(shared[Jobs], chain.States[Jobs]);
        }

        IEnumerable<int> counts = Enumerable.Range(0, Jobs + 1);
        Check([.. counts.Select(_ => new object())]);
        Check([.. counts.Select(k => new Plain(k))]);
        Check([.. counts.Select(k => new[] { k })]);
        Check([.. counts.Select(k => new List<int> { k })]);
    }

    [Fact]
    public void Shared_objects_that_differ_are_asked_about_once()
    {
        Plain[] shared = [.. Enumerable.Range(0, Jobs + 1).Select(k => new Plain(k))];
        Ring(k => shared[k], state =>
        {
            state.Visits++;
            return state.Count;
        });
        Assert.All(shared, state => Assert.Equal(1, state.Visits));
    }

    [Fact]
    public void New_objects_without_value_equality_are_refused_at_once()
    {
        static void Check<TState>(Func<int, TState> make, Func<TState, int> read)
        {
            var refusal =
                Assert.Throws<InvalidChainException>(() => Ring(make, read, options: new() { MaxStates = 20 }));
            Assert.Contains("IEqualityComparer", refusal.Message, StringComparison.Ordinal);
        }

        Check(k => new List<int> { k }, state => state[0]);
        Check(k => new HashSet<int> { k }, state => state.Single());
        Check(k => ImmutableArray.Create(k), state => state[0]);
        Check(k => new Plain(k), state => state.Count);
        Check(k => (Name: "ring", Counts: new[] { k }), state => state.Counts[0]);
        Check(k => new Holder([k]), state => state.Counts[0]);
        Check<object>(k => new[] { k }, state => ((int[])state)[0]);
        Check(k => new[] { new List<int> { k } }, state => state[0][0]);
    }

    [Fact]
    public void A_fault_that_shows_late_is_refused_too() => Assert.Throws<InvalidChainException>(() => Ctmc.Explore(
        new Plain(0), (state, to) =>
            to.Add(new(state.Count == 5000 ? 4990 : state.Count + 1), 1), new() { MaxStates = 70_000 }));

    [Fact]
    public void A_reused_object_that_cannot_be_copied_is_refused()
    {
        static void Check<TState>(
            TState buffer, Action<int> write, Func<TState, int> read, IEqualityComparer<TState> comparer = null)
        {
            TState Make(int k)
            {
                write(k);
                return buffer;
            }

            var refusal = Assert.Throws<InvalidChainException>(() => Ring(Make, read, comparer));
            Assert.Contains("changed a state", refusal.Message, StringComparison.Ordinal);
        }

        List<int> list = [0];
        int[] array = [0];
        Check(list, k => list[0] = k, state => state[0]);
        Check(list, k => list[0] = k, state => state[0], By<List<int>>(state => state[0]));
        Check(new Holder(array), k => array[0] = k, state => state.Counts[0]);
    }

    [Fact]
    public void A_comparer_serves_every_lookup()
    {
        var chain = Ring(k => new List<int> { k }, state => state[0], By<List<int>>(state => state[0]));
        HasTheRightLaw(chain, [Jobs]);
        Near(AllAtFirst, chain.LongRun(new List<int> { 1 })[[Jobs]], 1e-14);
        Assert.Equal(1, chain.Space.Subset(2, index => index + 2).IndexOf([3]));

        var days = Dtmc.Explore("dry", StringComparer.OrdinalIgnoreCase, (day, to) => to.Add(day == "dry" ? "wet" : "DRY", 1));
        Assert.Equal(["dry", "wet"], days.States);
        Assert.Equal(1, days.IndexOf("Wet"));
    }

    [Fact]
    public void Repeated_labels_are_found()
    {
        Assert.Equal((1, 3), new StateSpace<int>(4, index => index == 3 ? 1 : index).FindRepeat());
        Assert.Equal((0, 2), new StateSpace<int[]>(3, index => [index % 2]).FindRepeat());
        Assert.Null(new StateSpace<int>(4, index => -index).FindRepeat());
    }

    [Fact]
    public void Messages_show_an_array_and_name_the_option()
    {
        var refusal = Assert.Throws<LimitExceededException>(
            () => Ctmc.Explore<int[]>([0, 7], (state, to) => to.Add([state[0] + 1, 7], 1), new() { MaxStates = 3 }));
        Assert.Contains("[3, 7]", refusal.Message, StringComparison.Ordinal);
        Assert.Contains("SolverOptions.MaxStates", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Successors_serve_only_during_the_call()
    {
        Successors<int, WideDouble> kept = null;
        Ctmc.Explore(0, (_, to) => kept = to);
        Assert.Throws<InvalidOperationException>(() => kept.Add(1, 1));
    }

    private static EqualityComparer<TState> By<TState>(Func<TState, int> key) =>
        EqualityComparer<TState>.Create((left, right) => key(left) == key(right), key);

    private static MarkovChain<TState, WideDouble> Ring<TState>(
        Func<int, TState> make, Func<TState, int> read, IEqualityComparer<TState> comparer =
            null, SolverOptions options = null) =>
        Ctmc.Explore(make(0), comparer, (state, to) =>
        {
            int first = read(state);
            if (first < Jobs)
                to.Add(make(first + 1), 2);
            if (first > 0)
                to.Add(make(first - 1), 1);
        }, options);

    private static void HasTheRightLaw<TState>(MarkovChain<TState, WideDouble> chain, TState allAtFirst)
    {
        Assert.Equal(Jobs + 1, chain.StateCount);
        Near(AllAtFirst, chain.Stationary()[allAtFirst], 1e-14);
    }

    private sealed record Holder(int[] Counts);

    private sealed class Plain(int count)
    {
        public int Count => count;

        public int Visits { get; set; }
    }
}
