using System.Globalization;
using System.Text;

namespace MarkovSolver.Formats;

/// <summary>The values that named variables have in each state. Truth values are 0 and 1.</summary>
/// <param name="Variables">Their names and types.</param>
/// <param name="StateCount">The number of states.</param>
/// <param name="Unpack">Writes a state's values into an array.</param>
internal sealed record Valuations(
    IReadOnlyList<(string Name, bool IsBoolean)> Variables, int StateCount, Action<int, int[]> Unpack)
{
    public static Valuations Of(StateVariable[] columns, int stateCount)
    {
        void Unpack(int state, int[] values)
        {
            for (int k = 0; k < columns.Length; k++)
                values[k] = columns[k].ValueAt(state);
        }

        return new([.. columns.Select(column => (column.Name, column.IsBoolean))], stateCount, Unpack);
    }

    public StateVariable[] Columns() =>
        [.. Variables.Select(Column)];

    public int[] ValuesAt(int state)
    {
        int[] values = new int[Variables.Count];
        Unpack(state, values);
        return values;
    }

    /// <summary>The states named by their values, as PRISM's .sta files do: (0,true,3).</summary>
    public StateSpace<string> Names() => new(StateCount, state =>
    {
        int[] values = new int[Variables.Count];
        Unpack(state, values);
        return Describe(Variables, values, withNames: false);
    });

    public static string Describe(IReadOnlyList<(string Name, bool IsBoolean)> variables, int[] values, bool withNames)
    {
        var text = new StringBuilder("(");
        for (int k = 0; k < variables.Count; k++)
        {
            if (k > 0)
                text.Append(',');
            if (withNames)
                text.Append(variables[k].Name).Append('=');
            if (variables[k].IsBoolean)
                text.Append(values[k] != 0 ? "true" : "false");
            else
                text.Append(CultureInfo.InvariantCulture, $"{values[k]}");
        }

        return text.Append(')').ToString();
    }

    /// <summary>A function of the variables, as a vector over the states.</summary>
    public TValue[] Tabulate<TValue>(Func<int[], TValue> function, Work work)
    {
        TValue[] results = LargeArray.Uninitialized<TValue>(StateCount);
        int[] values = new int[Variables.Count];
        for (int state = 0; state < StateCount; state++)
        {
            work.Check();
            work.Step("Evaluating an expression", state, StateCount);
            Unpack(state, values);
            results[state] = function(values);
        }

        return results;
    }

    private StateVariable Column((string Name, bool IsBoolean) variable, int index) =>
        new(variable.Name, state => ValuesAt(state)[index], variable.IsBoolean);
}
