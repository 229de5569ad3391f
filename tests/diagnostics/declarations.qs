// check
struct Tree { Children : Tree[] }
function Untyped(n) : Unit {}
function Class<'T : Sortable>(x : 'T) : Unit {}
operation Twice() : Unit is Adj { body ... {} adjoint self; adjoint self; }
operation Generator() : Unit is Ctl { body ... {} controlled invert; }
operation NoBody() : Unit is Adj { adjoint self; }
@Entry()
operation Marked() : Unit {}
@EntryPoint() operation First() : Unit {}
@EntryPoint() operation Second() : Unit {}
