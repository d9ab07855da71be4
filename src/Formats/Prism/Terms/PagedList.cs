using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// A list that grows a page at a time, so that it leaves no outgrown arrays behind and wastes at most one page.
/// </summary>
internal sealed class PagedList<TItem> where TItem : struct
{
    private const int PageBits = 17;
    private const int PageLength = 1 << PageBits;

    private TItem[][] pages = [new TItem[4]];
    private long capacity = 4;

    public int Count { get; private set; }

    public ref TItem this[int index] => ref pages[index >> PageBits][index & (PageLength - 1)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TItem item, MemoryAccount memory)
    {
        if (Count == capacity)
            Grow(memory);
        this[Count] = item;
        Count++;
    }

    /// <summary>The first page doubles until it is whole, as most lists are short.</summary>
    private void Grow(MemoryAccount memory)
    {
        if (Count < PageLength)
        {
            LargeArray.Resize(ref pages[0], Count, 2 * Count, memory);
            capacity = 2 * Count;
            return;
        }

        int page = Count >> PageBits;
        if (page == pages.Length)
            Array.Resize(ref pages, 2 * page);
        pages[page] = LargeArray.Uninitialized<TItem>(PageLength, memory);
        capacity += PageLength;
    }
}
