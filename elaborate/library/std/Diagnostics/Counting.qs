// Counters that the simulator keeps between a start and a stop.

/// Starts counting the calls of an operation.
operation StartCountingOperation<'In, 'Out>(callable : ('In => 'Out)) : Unit {
    body intrinsic;
}

/// Stops counting the calls of an operation, and returns their number.
operation StopCountingOperation<'In, 'Out>(callable : ('In => 'Out)) : Int {
    body intrinsic;
}

/// Starts counting the calls of a function.
operation StartCountingFunction<'In, 'Out>(callable : ('In -> 'Out)) : Unit {
    body intrinsic;
}

/// Stops counting the calls of a function, and returns their number.
operation StopCountingFunction<'In, 'Out>(callable : ('In -> 'Out)) : Int {
    body intrinsic;
}

/// Starts counting the qubits that are allocated.
operation StartCountingQubits() : Unit {
    body intrinsic;
}

/// Stops counting qubits, and returns the most new ones that were live at once.
operation StopCountingQubits() : Int {
    body intrinsic;
}
