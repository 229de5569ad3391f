// expect-warning: qubit-unproven
operation Retry<'T>(f : Qubit => 'T, n : Int, q : Qubit) : 'T { if n <= 0 { f(q) } else { Retry(f, n - 1, q) } } operation Run<'T>(f : Qubit => 'T, n : Int) : 'T { use q = Qubit(); Retry(f, n, q) } operation Main() : Result { Run(MResetZ, 3) } export Run;
