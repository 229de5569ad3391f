namespace A { }
function Stray() : Unit { }
