// run
function Last(items : Int[]) : Int {
    items[Length(items)]
}

function Main() : Int {
    Last([1, 2, 3])
}
