// expect-warning: qubit-precondition
operation WithAncilla<'T>(f : Qubit => 'T) : 'T { use q = Qubit(); let r = f(q); Reset(q); r }
export WithAncilla;
