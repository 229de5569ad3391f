// check
function Empty() : Unit { let none = []; }
function Endless() : Unit { mutable items = []; items = [items]; }
function Hole() : Unit { let x : Int = _; }
