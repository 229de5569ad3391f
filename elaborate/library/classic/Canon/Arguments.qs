// Callables that take their arguments in another shape.

/// Applies `op` to `arg`; the last argument is there to be left open.
operation Delay<'T, 'U>(op : ('T => 'U), arg : 'T, aux : Unit) : 'U {
    op(arg)
}

/// The operation without arguments that applies `op` to `arg`.
function Delayed<'T, 'U>(op : ('T => 'U), arg : 'T) : (Unit => 'U) {
    Delay(op, arg, _)
}

/// `Delay` with an adjoint.
operation DelayA<'T>(op : ('T => Unit is Adj), arg : 'T, aux : Unit) : Unit is Adj {
    op(arg);
}

/// `Delayed` with an adjoint.
function DelayedA<'T>(op : ('T => Unit is Adj), arg : 'T) : (Unit => Unit is Adj) {
    DelayA(op, arg, _)
}

/// `Delay` with a controlled form.
operation DelayC<'T>(op : ('T => Unit is Ctl), arg : 'T, aux : Unit) : Unit is Ctl {
    op(arg);
}

/// `Delayed` with a controlled form.
function DelayedC<'T>(op : ('T => Unit is Ctl), arg : 'T) : (Unit => Unit is Ctl) {
    DelayC(op, arg, _)
}

/// `Delay` with an adjoint and a controlled form.
operation DelayCA<'T>(op : ('T => Unit is Adj + Ctl), arg : 'T, aux : Unit) : Unit is Adj + Ctl {
    op(arg);
}

/// `Delayed` with an adjoint and a controlled form.
function DelayedCA<'T>(op : ('T => Unit is Adj + Ctl), arg : 'T) : (Unit => Unit is Adj + Ctl) {
    DelayCA(op, arg, _)
}

/// Applies `op` to the image of `input`.
operation ApplyWithInputTransformation<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit),
    input : 'U
) : Unit {
    op(fn(input));
}

/// `ApplyWithInputTransformation` with an adjoint.
operation ApplyWithInputTransformationA<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit is Adj),
    input : 'U
) : Unit is Adj {
    op(fn(input));
}

/// `ApplyWithInputTransformation` with a controlled form.
operation ApplyWithInputTransformationC<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit is Ctl),
    input : 'U
) : Unit is Ctl {
    op(fn(input));
}

/// `ApplyWithInputTransformation` with an adjoint and a controlled form.
operation ApplyWithInputTransformationCA<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit is Adj + Ctl),
    input : 'U
) : Unit is Adj + Ctl {
    op(fn(input));
}

/// `ApplyWithInputTransformation`, waiting for its input.
function TransformedOperation<'T, 'U>(fn : ('U -> 'T), op : ('T => Unit)) : ('U => Unit) {
    ApplyWithInputTransformation(fn, op, _)
}

/// `TransformedOperation` with an adjoint.
function TransformedOperationA<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit is Adj)
) : ('U => Unit is Adj) {
    ApplyWithInputTransformationA(fn, op, _)
}

/// `TransformedOperation` with a controlled form.
function TransformedOperationC<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit is Ctl)
) : ('U => Unit is Ctl) {
    ApplyWithInputTransformationC(fn, op, _)
}

/// `TransformedOperation` with an adjoint and a controlled form.
function TransformedOperationCA<'T, 'U>(
    fn : ('U -> 'T),
    op : ('T => Unit is Adj + Ctl)
) : ('U => Unit is Adj + Ctl) {
    ApplyWithInputTransformationCA(fn, op, _)
}

/// An operation on pairs, as a function of the first item.
function CurriedOp<'T, 'U>(op : (('T, 'U) => Unit)) : ('T -> ('U => Unit)) {
    first -> op(first, _)
}

/// `CurriedOp` with an adjoint.
function CurriedOpA<'T, 'U>(op : (('T, 'U) => Unit is Adj)) : ('T -> ('U => Unit is Adj)) {
    first -> op(first, _)
}

/// `CurriedOp` with a controlled form.
function CurriedOpC<'T, 'U>(op : (('T, 'U) => Unit is Ctl)) : ('T -> ('U => Unit is Ctl)) {
    first -> op(first, _)
}

/// `CurriedOp` with an adjoint and a controlled form.
function CurriedOpCA<'T, 'U>(
    op : (('T, 'U) => Unit is Adj + Ctl)
) : ('T -> ('U => Unit is Adj + Ctl)) {
    first -> op(first, _)
}

/// The function that applies `inner` and then `outer`.
function Compose<'T, 'U, 'V>(outer : ('U -> 'V), inner : ('T -> 'U)) : ('T -> 'V) {
    input -> outer(inner(input))
}

/// Does nothing, as an operation.
operation NoOp<'T>(input : 'T) : Unit is Adj + Ctl {}

/// Discards a value.
function Ignore<'T>(value : 'T) : Unit {}

/// Whether a result is `Zero`.
function IsResultZero(input : Result) : Bool {
    input == Zero
}

/// Whether a result is `One`.
function IsResultOne(input : Result) : Bool {
    input == One
}

/// The operation that takes both arguments of `curried` at once.
function UncurriedOp<'T, 'U>(curried : ('T -> ('U => Unit))) : (('T, 'U) => Unit) {
    (first, second) => curried(first)(second)
}

/// `UncurriedOp` with an adjoint.
function UncurriedOpA<'T, 'U>(curried : ('T -> ('U => Unit is Adj))) : (('T, 'U) => Unit is Adj) {
    (first, second) => curried(first)(second)
}

/// `UncurriedOp` with a controlled form.
function UncurriedOpC<'T, 'U>(curried : ('T -> ('U => Unit is Ctl))) : (('T, 'U) => Unit is Ctl) {
    (first, second) => curried(first)(second)
}

/// `UncurriedOp` with an adjoint and a controlled form.
function UncurriedOpCA<'T, 'U>(
    curried : ('T -> ('U => Unit is Adj + Ctl))
) : (('T, 'U) => Unit is Adj + Ctl) {
    (first, second) => curried(first)(second)
}

/// The controlled form of `op`, for a single control qubit.
function SinglyControlled<'T>(op : ('T => Unit is Ctl)) : ((Qubit, 'T) => Unit is Ctl) {
    (control, target) => Controlled op([control], target)
}

/// `SinglyControlled` with an adjoint.
function SinglyControlledA<'T>(
    op : ('T => Unit is Adj + Ctl)
) : ((Qubit, 'T) => Unit is Adj + Ctl) {
    (control, target) => Controlled op([control], target)
}
