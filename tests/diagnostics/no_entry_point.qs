// run
function Answer() : Int { 42 }
