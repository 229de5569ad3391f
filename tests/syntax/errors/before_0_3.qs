namespace Old {
    operation Flip (q : Qubit) : () {
        body {
            X(q);
        }
        adjoint auto
    }
    operation Control (q : Qubit) : () {
        controlled (controls) { }
    }
    function Items () : Int[] {
        return [1; 2; 3];
    }
}
