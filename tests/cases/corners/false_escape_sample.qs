// expect-warning: qubit-precondition
operation Sample<'T>(n : Int, shots : Int, f : Qubit[] => 'T) : 'T[] { mutable out = []; for _ in 1..shots { use qs = Qubit[n]; out += [f(qs)]; ResetAll(qs); } out }
@Test()
operation T1() : Unit { let r = Sample(2, 3, MResetEachZ); }
