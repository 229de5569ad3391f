// Values that depend only on a type.

/// The value with which `new 'T[n]` fills an array.
function Default<'T>() : 'T {
    (new 'T[1])[0]
}

/// The array with no items.
function EmptyArray<'T>() : 'T[] {
    []
}
