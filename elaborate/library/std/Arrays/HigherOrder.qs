// Mapping, folding, searching and sorting with a callable that the caller supplies.

/// The image of each item.
function Mapped<'T, 'U>(mapper : ('T -> 'U), array : 'T[]) : 'U[] {
    mutable images = [];
    for item in array {
        images += [mapper(item)];
    }
    images
}

/// The image of each index with its item.
function MappedByIndex<'T, 'U>(mapper : ((Int, 'T) -> 'U), array : 'T[]) : 'U[] {
    mutable images = [];
    for i in 0..Length(array) - 1 {
        images += [mapper(i, array[i])];
    }
    images
}

/// The image of each integer of a range.
function MappedOverRange<'T>(mapper : (Int -> 'T), range : Range) : 'T[] {
    mutable images = [];
    for i in range {
        images += [mapper(i)];
    }
    images
}

/// The images of the items, joined end to end.
function FlatMapped<'TInput, 'TOutput>(
    mapper : ('TInput -> 'TOutput[]),
    array : 'TInput[]
) : 'TOutput[] {
    Flattened(Mapped(mapper, array))
}

/// The results of an operation on each item in turn.
operation ForEach<'T, 'U>(action : ('T => 'U), array : 'T[]) : 'U[] {
    mutable results = [];
    for item in array {
        results += [action(item)];
    }
    results
}

/// The results of `nSamples` runs of an operation on one input.
operation DrawMany<'TInput, 'TOutput>(
    op : ('TInput => 'TOutput),
    nSamples : Int,
    input : 'TInput
) : 'TOutput[] {
    mutable results = [];
    for _ in 1..nSamples {
        results += [op(input)];
    }
    results
}

/// Combines `state` with each item, from first to last.
function Fold<'State, 'T>(
    folder : (('State, 'T) -> 'State),
    state : 'State,
    array : 'T[]
) : 'State {
    mutable current = state;
    for item in array {
        current = folder(current, item);
    }
    current
}

/// Whether every item satisfies the predicate.
function All<'T>(predicate : ('T -> Bool), array : 'T[]) : Bool {
    mutable holds = true;
    for item in array {
        holds = holds and predicate(item);
    }
    holds
}

/// Whether some item satisfies the predicate.
function Any<'T>(predicate : ('T -> Bool), array : 'T[]) : Bool {
    mutable holds = false;
    for item in array {
        holds = holds or predicate(item);
    }
    holds
}

/// How many items satisfy the predicate.
function Count<'T>(predicate : ('T -> Bool), array : 'T[]) : Int {
    mutable count = 0;
    for item in array {
        if predicate(item) {
            count += 1;
        }
    }
    count
}

/// The items that satisfy the predicate.
function Filtered<'T>(predicate : ('T -> Bool), array : 'T[]) : 'T[] {
    mutable items = [];
    for item in array {
        if predicate(item) {
            items += [item];
        }
    }
    items
}

/// The indices of the items that satisfy the predicate.
function Where<'T>(predicate : ('T -> Bool), array : 'T[]) : Int[] {
    mutable indices = [];
    for i in 0..Length(array) - 1 {
        if predicate(array[i]) {
            indices += [i];
        }
    }
    indices
}

/// The index of the first item that satisfies the predicate, or -1.
function IndexOf<'T>(predicate : ('T -> Bool), array : 'T[]) : Int {
    for i in 0..Length(array) - 1 {
        if predicate(array[i]) {
            return i;
        }
    }
    -1
}

/// Whether `comparison` holds of each item and the next.
function IsSorted<'T>(comparison : (('T, 'T) -> Bool), array : 'T[]) : Bool {
    All(comparison, Zipped(array, Rest(array)))
}

/// The items in order, by a merge sort that is stable when `comparison` means "at most".
function Sorted<'T>(comparison : (('T, 'T) -> Bool), array : 'T[]) : 'T[] {
    if Length(array) <= 1 {
        return array;
    }
    let middle = Length(array) / 2;
    let left = Sorted(comparison, array[...middle - 1]);
    let right = Sorted(comparison, array[middle...]);
    mutable merged = [];
    mutable (i, j) = (0, 0);
    while i < Length(left) and j < Length(right) {
        if comparison(left[i], right[j]) {
            merged += [left[i]];
            i += 1;
        } else {
            merged += [right[j]];
            j += 1;
        }
    }
    merged + left[i...] + right[j...]
}
