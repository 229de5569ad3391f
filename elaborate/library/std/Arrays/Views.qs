// Functions that select and rearrange the items of an array without looking at them.

/// Whether an array has no items.
function IsEmpty<'T>(array : 'T[]) : Bool {
    Length(array) == 0
}

/// The range of an array's indices.
function IndexRange<'TElement>(array : 'TElement[]) : Range {
    0..Length(array) - 1
}

/// The first item.
function Head<'A>(array : 'A[]) : 'A {
    Fact(Length(array) > 0, "An empty array has no first item.");
    array[0]
}

/// The last item.
function Tail<'A>(array : 'A[]) : 'A {
    Fact(Length(array) > 0, "An empty array has no last item.");
    array[Length(array) - 1]
}

/// All items but the first.
function Rest<'T>(array : 'T[]) : 'T[] {
    array[1..Length(array) - 1]
}

/// All items but the last.
function Most<'T>(array : 'T[]) : 'T[] {
    array[0..Length(array) - 2]
}

/// The first item, and the others.
function HeadAndRest<'A>(array : 'A[]) : ('A, 'A[]) {
    (Head(array), Rest(array))
}

/// All items but the last, and the last.
function MostAndTail<'A>(array : 'A[]) : ('A[], 'A) {
    (Most(array), Tail(array))
}

/// The items from last to first.
function Reversed<'T>(array : 'T[]) : 'T[] {
    array[Length(array) - 1..-1..0]
}

/// The items moved `stepCount` places towards the end, wrapping round.
function CircularlyShifted<'T>(stepCount : Int, array : 'T[]) : 'T[] {
    let n = Length(array);
    if n == 0 {
        array
    } else {
        let cut = n - ModulusI(stepCount, n);
        array[cut..n - 1] + array[0..cut - 1]
    }
}

/// The items at `locations`, in that order.
function Subarray<'T>(locations : Int[], array : 'T[]) : 'T[] {
    mutable items = [];
    for location in locations {
        items += [array[location]];
    }
    items
}

/// The items whose indices are not in `remove`.
function Excluding<'T>(remove : Int[], array : 'T[]) : 'T[] {
    mutable keep = [true, size = Length(array)];
    for index in remove {
        Fact(0 <= index and index < Length(array), "An index to exclude is out of range.");
        keep[index] = false;
    }
    mutable items = [];
    for i in 0..Length(array) - 1 {
        if keep[i] {
            items += [array[i]];
        }
    }
    items
}

/// The array with two items exchanged.
function Swapped<'T>(firstIndex : Int, secondIndex : Int, array : 'T[]) : 'T[] {
    array w/ firstIndex <- array[secondIndex] w/ secondIndex <- array[firstIndex]
}

/// The array filled out to a length: in front if `paddedLength` is positive, else behind.
function Padded<'T>(paddedLength : Int, defaultElement : 'T, inputArray : 'T[]) : 'T[] {
    let missing = AbsI(paddedLength) - Length(inputArray);
    Fact(missing >= 0, "The array is already longer than the padded length.");
    let padding = [defaultElement, size = missing];
    paddedLength >= 0 ? padding + inputArray | inputArray + padding
}

/// The items of `first` and `second` in alternation; `first` may have one more.
function Interleaved<'T>(first : 'T[], second : 'T[]) : 'T[] {
    let surplus = Length(first) - Length(second);
    Fact(surplus == 0 or surplus == 1, "`first` must be as long as `second`, or one item longer.");
    mutable items = [];
    for i in 0..Length(first) + Length(second) - 1 {
        items += [i % 2 == 0 ? first[i / 2] | second[i / 2]];
    }
    items
}

/// Each item paired with its index.
function Enumerated<'TElement>(array : 'TElement[]) : (Int, 'TElement)[] {
    mutable pairs = [];
    for i in 0..Length(array) - 1 {
        pairs += [(i, array[i])];
    }
    pairs
}

/// The pairs of corresponding items, as far as the shorter array goes.
function Zipped<'T, 'U>(left : 'T[], right : 'U[]) : ('T, 'U)[] {
    mutable pairs = [];
    for i in 0..MinI(Length(left), Length(right)) - 1 {
        pairs += [(left[i], right[i])];
    }
    pairs
}

/// The first items of the pairs, and their second items.
function Unzipped<'T, 'U>(array : ('T, 'U)[]) : ('T[], 'U[]) {
    mutable lefts = [];
    mutable rights = [];
    for (left, right) in array {
        lefts += [left];
        rights += [right];
    }
    (lefts, rights)
}

/// The integers from `from` up to and including `to`.
function SequenceI(from : Int, to : Int) : Int[] {
    Fact(from <= to, "A sequence cannot end before it starts.");
    mutable numbers = [];
    for number in from..to {
        numbers += [number];
    }
    numbers
}

/// `SequenceI` for `BigInt`s.
function SequenceL(from : BigInt, to : BigInt) : BigInt[] {
    Mapped(offset -> from + IntAsBigInt(offset), SequenceI(0, BigIntAsInt(to - from)))
}
