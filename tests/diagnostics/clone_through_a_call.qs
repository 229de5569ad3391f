// check
import Std.Random.DrawRandomInt;

operation Mirror(qs : Qubit[]) : Unit {
    let n = Length(qs);
    for i in 0..(n - 1) / 2 {
        SWAP(qs[i], qs[n - 1 - i]);
    }
}

operation Main() : Unit {
    use qs = Qubit[DrawRandomInt(2, 4)];
    Mirror(qs);
}
