// Arrays of arrays: cutting an array into pieces, joining pieces, and matrices stored by rows.

/// Consecutive pieces of `chunkSize` items; the last may be shorter.
function Chunks<'T>(chunkSize : Int, array : 'T[]) : 'T[][] {
    Fact(chunkSize > 0, "The size of a chunk must be positive.");
    let n = Length(array);
    mutable chunks = [];
    for start in 0..chunkSize..n - 1 {
        chunks += [array[start..MinI(start + chunkSize, n) - 1]];
    }
    chunks
}

/// Consecutive pieces of the given sizes, and a last piece with what is left.
function Partitioned<'T>(partitionSizes : Int[], array : 'T[]) : 'T[][] {
    mutable pieces = [];
    mutable start = 0;
    for count in partitionSizes {
        Fact(start + count <= Length(array), "The pieces add up to more than the array holds.");
        pieces += [array[start..start + count - 1]];
        start += count;
    }
    pieces + [array[start..Length(array) - 1]]
}

/// Every run of `size` consecutive items.
function Windows<'T>(size : Int, array : 'T[]) : 'T[][] {
    mutable windows = [];
    for start in 0..Length(array) - size {
        windows += [array[start..start + size - 1]];
    }
    windows
}

/// The arrays joined end to end.
function Flattened<'T>(arrays : 'T[][]) : 'T[] {
    mutable items = [];
    for array in arrays {
        items += array;
    }
    items
}

/// Whether all rows have one length.
function IsRectangularArray<'T>(array : 'T[][]) : Bool {
    All(row -> Length(row) == Length(array[0]), array)
}

/// Whether each row has as many items as there are rows.
function IsSquareArray<'T>(array : 'T[][]) : Bool {
    All(row -> Length(row) == Length(array), array)
}

/// The item at `column` of each row.
function ColumnAt<'T>(column : Int, matrix : 'T[][]) : 'T[] {
    Fact(IsRectangularArray(matrix), "The rows of a matrix must have one length.");
    mutable items = [];
    for row in matrix {
        items += [row[column]];
    }
    items
}

/// The items whose row and column have the same number.
function Diagonal<'T>(matrix : 'T[][]) : 'T[] {
    Fact(IsRectangularArray(matrix), "The rows of a matrix must have one length.");
    let width = IsEmpty(matrix) ? 0 | Length(matrix[0]);
    mutable items = [];
    for i in 0..MinI(Length(matrix), width) - 1 {
        items += [matrix[i][i]];
    }
    items
}

/// The columns of a matrix that is not empty, as rows.
function Transposed<'T>(matrix : 'T[][]) : 'T[][] {
    Fact(Length(matrix) > 0 and Length(matrix[0]) > 0, "An empty matrix cannot be transposed.");
    mutable columns = [];
    for column in 0..Length(matrix[0]) - 1 {
        columns += [ColumnAt(column, matrix)];
    }
    columns
}
