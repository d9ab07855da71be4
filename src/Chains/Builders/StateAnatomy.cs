using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Looks inside a caller's states, by reflection. It is slow, so it is used on samples.</summary>
internal static class StateAnatomy
{
    private const BindingFlags OwnMembers =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The most parts that a fingerprint covers, and the most objects that a measurement visits.</summary>
    private const int MostParts = 200, MostObjects = 20_000;

    /// <summary>An object's header, and an array's with its length.</summary>
    private const int ObjectBytes = 16, ArrayBytes = 24;

    private static readonly ConcurrentDictionary<Type, Layout> Layouts = [];

    /// <summary>Whether two values of the type may look alike and yet be unequal, as two lists of the same numbers are.</summary>
    public static bool MayCompareByIdentity(Type type) => MayCompareByIdentity(type, []);

    /// <summary>A hash of what a state holds.</summary>
    /// <param name="state">The state.</param>
    /// <param name="opensObjects">
    /// Whether to look into ordinary objects too, or only into tuples, records and collections.
    /// </param>
    public static int Fingerprint(object state, bool opensObjects)
    {
        var hash = default(HashCode);
        var parts = new Queue<object?>([state]);
        int room = MostParts;
        while (parts.TryDequeue(out object? part))
        {
            if (part is null || IsAtom(part.GetType()))
            {
                hash.Add(part);
                continue;
            }

            if (!opensObjects && !LayoutOf(part.GetType()).IsData)
                continue;
            IEnumerable<object?> inner = part is ICollection items
                ? items.Cast<object?>()
                : LayoutOf(part.GetType()).Fields.Select(field => field.GetValue(part));
            foreach (object? next in inner.Take(room))
            {
                parts.Enqueue(next);
                room--;
            }
        }

        return hash.ToHashCode();
    }

    /// <summary>About the bytes of the objects that a state refers to, other than those already seen.</summary>
    public static double HeapBytes<TState>(TState state, HashSet<object> seen) where TState : notnull
    {
        double bytes = 0;
        var pending = new Queue<(object? Part, bool IsInline)>([(state, typeof(TState).IsValueType)]);
        for (int visited = 0; visited < MostObjects && pending.TryDequeue(out var next); visited++)
        {
            if (next.Part is not { } part || IsRuntimeObject(part.GetType()))
                continue;
            if (!next.IsInline && !seen.Add(part))
                continue;
            bytes += next.IsInline ? 0 : OwnBytes(part);
            if (part is Array array)
            {
                Type element = array.GetType().GetElementType()!;
                IEnumerable<object?> items = HoldsReferences(element)
                    ? array.Cast<object?>().Take(MostObjects - pending.Count)
                    : [];
                foreach (object? item in items)
                    pending.Enqueue((item, element.IsValueType));
                continue;
            }

            foreach (FieldInfo field in LayoutOf(part.GetType()).References)
                pending.Enqueue((field.GetValue(part), field.FieldType.IsValueType));
        }

        return bytes;
    }

    /// <summary>The bytes of an object without those that it refers to.</summary>
    public static double OwnBytes(object item)
    {
        long bytes = item switch
        {
            string text => ArrayBytes + (2L * text.Length),
            int[] numbers => ArrayBytes + (4L * numbers.Length),
            Array array => ArrayBytes + (array.LongLength * SlotBytes(array.GetType().GetElementType()!)),
            _ => ObjectBytes + Math.Max(8, LayoutOf(item.GetType()).Bytes),
        };
        return (bytes + 7) & ~7;
    }

    public static bool HoldsReferences(Type type) => !type.IsValueType || LayoutOf(type).References.Length > 0;

    private static bool MayCompareByIdentity(Type type, HashSet<Type> open)
    {
        if (type == typeof(string) || !HoldsReferences(type) || !open.Add(type))
            return false;
        bool Inherits(string method, params Type[] parameters) =>
            type.GetMethod(method, parameters)?.DeclaringType is not { } declarer || declarer == typeof(object);
        return type.IsAbstract
            || Inherits(nameof(Equals), typeof(object))
            || Inherits(nameof(GetHashCode))
            || LayoutOf(type).References.Any(field => MayCompareByIdentity(field.FieldType, open));
    }

    private static bool IsAtom(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(string) || IsRuntimeObject(type);

    /// <summary>These lead into the runtime's own structures.</summary>
    private static bool IsRuntimeObject(Type type) =>
        type == typeof(Pointer) || type.IsAssignableTo(typeof(MemberInfo)) || type.IsAssignableTo(typeof(Delegate));

    private static int SlotBytes(Type type) => type.IsValueType ? RuntimeHelpers.SizeOf(type.TypeHandle) : IntPtr.Size;

    private static Layout LayoutOf(Type type) => Layouts.GetOrAdd(type, static type =>
    {
        List<FieldInfo> fields = [];
        for (Type? level = type; level is not null && !IsAtom(type); level = level.BaseType)
            fields.AddRange(level.GetFields(OwnMembers));
        bool isRecord = type.GetMethod("<Clone>$", OwnMembers) is not null;
        bool isContainer = type.IsAssignableTo(typeof(ICollection)) || type.IsAssignableTo(typeof(ITuple));
        return new(
            [.. fields],
            [.. fields.Where(field => HoldsReferences(field.FieldType))],
            fields.Sum(field => SlotBytes(field.FieldType)),
            type.IsValueType || isRecord || isContainer);
    });

    private sealed record Layout(FieldInfo[] Fields, FieldInfo[] References, int Bytes, bool IsData);
}
