operation Main() : Unit {
    int n = 3;
    if n > 1 { } else if n < 0 { }
    if n > 1 return ();
    for (i = 0; i < n; i += 1) { }
    n++;
    let a = n ** 2;
    let b = n << 2;
    let c = n & 1;
    let d = n | 1;
    let e = n > 1 ? 1 : 0;
    let f = 'hello';
    let g = (x : Int) -> x;
    /* note */
    # note
    mutable h;
    return;
}
