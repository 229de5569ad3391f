// run --max-call-depth 100
function Main() : Int { Main() + 1 }
