namespace MarkovSolver.Chains;

/// <summary>Vertices in doubly linked lists by degree: a priority queue with constant-time updates.</summary>
internal sealed class DegreeLists(int count)
{
    private readonly int[] head = Indices.Filled(count + 1, -1);
    private readonly (int Previous, int Next)[] links = LargeArray.Uninitialized<(int, int)>(count);
    private int lowest = count;

    public void Insert(int vertex, int degree)
    {
        links[vertex] = (-1, head[degree]);
        if (head[degree] >= 0)
            links[head[degree]].Previous = vertex;
        head[degree] = vertex;
        lowest = Math.Min(lowest, degree);
    }

    public void Remove(int vertex, int degree)
    {
        (int previous, int next) = links[vertex];
        if (next >= 0)
            links[next].Previous = previous;
        if (previous >= 0)
            links[previous].Next = next;
        else
            head[degree] = next;
    }

    public int PopLowest()
    {
        while (head[lowest] < 0)
            lowest++;
        int vertex = head[lowest];
        Remove(vertex, lowest);
        return vertex;
    }
}
