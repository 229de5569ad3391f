// The array functions that Std no longer has.

/// An array of `length` copies of `value`.
function ConstantArray<'T>(length : Int, value : 'T) : 'T[] {
    [value, size = length]
}

/// The item at `index`.
function ElementAt<'T>(index : Int, array : 'T[]) : 'T {
    array[index]
}

/// The items at a range of indices.
function ElementsAt<'T>(range : Range, array : 'T[]) : 'T[] {
    array[range]
}

/// The function from an index to its item.
function LookupFunction<'T>(array : 'T[]) : (Int -> 'T) {
    ElementAt(_, array)
}

/// Whether two arrays have one length and items that `equal` accepts.
function EqualA<'T>(equal : (('T, 'T) -> Bool), left : 'T[], right : 'T[]) : Bool {
    Length(left) == Length(right) and All(equal, Zipped(left, right))
}

/// Whether an array holds each of its indices once.
function IsPermutation(permutation : Int[]) : Bool {
    Sorted(LessThanOrEqualI, permutation) == RangeAsIntArray(IndexRange(permutation))
}

/// Every beginning of an array that is not empty, shortest first.
function Prefixes<'T>(array : 'T[]) : 'T[][] {
    MappedOverRange(last -> array[0..last], IndexRange(array))
}

/// The state of `Fold` after each item.
function CumulativeFolded<'State, 'T>(
    folder : (('State, 'T) -> 'State),
    state : 'State,
    array : 'T[]
) : 'State[] {
    mutable states = [state];
    for item in array {
        set states += [folder(Tail(states), item)];
    }
    Rest(states)
}

/// The array with each run of equal neighbours cut to its first item.
function Unique<'T>(equal : (('T, 'T) -> Bool), array : 'T[]) : 'T[] {
    mutable items = [];
    for item in array {
        if IsEmpty(items) or not equal(Tail(items), item) {
            set items += [item];
        }
    }
    items
}

/// Each pair as an array of two items.
function TupleArrayAsNestedArray<'T>(pairs : ('T, 'T)[]) : 'T[][] {
    Mapped((first, second) -> [first, second], pairs)
}

/// The triples of corresponding items, as far as the shortest array goes.
function Zipped3<'A, 'B, 'C>(first : 'A[], second : 'B[], third : 'C[]) : ('A, 'B, 'C)[] {
    Mapped(((a, b), c) -> (a, b, c), Zipped(Zipped(first, second), third))
}

/// The quadruples of corresponding items, as far as the shortest array goes.
function Zipped4<'A, 'B, 'C, 'D>(
    first : 'A[],
    second : 'B[],
    third : 'C[],
    fourth : 'D[]
) : ('A, 'B, 'C, 'D)[] {
    Mapped(((a, b), (c, d)) -> (a, b, c, d), Zipped(Zipped(first, second), Zipped(third, fourth)))
}

/// Fails with `message` unless all rows have one length.
function RectangularArrayFact<'T>(array : 'T[][], message : String) : Unit {
    Fact(IsRectangularArray(array), message);
}

/// Fails with `message` unless each row has as many items as there are rows.
function SquareArrayFact<'T>(array : 'T[][], message : String) : Unit {
    Fact(IsSquareArray(array), message);
}

/// Each run of `size` adjacent items. There is none unless `size` is positive.
function Windows<'T>(size : Int, array : 'T[]) : 'T[][] {
    size > 0 ? Std.Arrays.Windows(size, array) | []
}
