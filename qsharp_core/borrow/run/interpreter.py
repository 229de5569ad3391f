"""λQ#, term by term, on symbolic values.

An expression or a command returns its value, or raises `Stop`. Calls are in `calls`.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, assert_never

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import rename
from qsharp_core.borrow.domain.shapes import leaf_types, roots_of
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, Value, Values
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.run import loops, operators
from qsharp_core.borrow.run.calls import Calls, result_of
from qsharp_core.borrow.run.flow import Jump, State, Stop
from qsharp_core.borrow.run.obligations import Topic
from qsharp_core.borrow.run.session import allocates, is_runtime_function
from qsharp_core.borrow.run.timeline import Act
from qsharp_core.constants import Op
from qsharp_core.evaluate.builtins import PURE
from qsharp_core.intrinsics import INTRINSICS, RELEASES, IntrinsicKind
from qsharp_core.source import Span
from qsharp_core.types import Functors

_ACCESSORS = Op.LENGTH, Op.INDEX, Op.SLICE, Op.UPDATE, Op.UPDATE_SLICE, Op.ADD

_EXTERN_ACTS = {
    t.ExternKind.GATE: Act.USE,
    t.ExternKind.MEASUREMENT: Act.CONSUME,
    t.ExternKind.RESET: Act.RESTORE,
}


class Interpreter(Calls):
    # Expressions

    def evaluate(self, term: t.Expr) -> Value:
        value = (_RULES.get(type(term)) or _learn(term))(self, term)
        if self.observer and not self.values_only:
            self.observer.evaluated(term, value)
        return value

    def evaluate_all(self, terms: Sequence[t.Expr]) -> Values:
        self.steps += 1
        return tuple([self.evaluate(term) for term in terms])

    def _local(self, term: t.Local) -> Value:
        frame, var = self.frame, term.var
        if frame.stale and var in frame.stale:
            return self._read(term)
        return frame.store[var] if var.assignable else frame.env[var]

    def _global(self, term: t.Global) -> Value:
        closure = self.session.closure(term.definition)
        if not term.type_args:
            return closure
        arguments = (_primed(self.frame.resolve(each)) for each in term.type_args)
        return Closure(
            closure.code, tuple(zip(term.definition.type_params, arguments, strict=True))
        )

    def _lam(self, term: t.Lam | t.Specialized) -> Value:
        frame, free = self.frame, self.session.free(term)
        for var in filter(frame.stale.__contains__, free):
            self._require_alive(frame.env[var], term.span)
        return Closure(term, frame.types, tuple([frame.env[var] for var in free]))

    def _functor(self, term: t.Adjoint | t.Controlled) -> Value:
        functor = Functors.ADJ if isinstance(term, t.Adjoint) else Functors.CTL
        operation = self.evaluate(term.operation)
        if isinstance(operation, Closure):
            return operation.under(functor)
        return v.one_of((guard, each.under(functor)) for guard, each in v.closures(operation))

    def _proj(self, term: t.Proj) -> Value:
        if self._is_stale(term):
            return self._read(term)
        return v.as_tuple(self.evaluate(term.tuple))[term.index]

    def _prim(self, term: t.Prim) -> Value:
        if self.frame.stale and self._is_stale(term):
            return self._read(term)
        return operators.operate(self, term, self.evaluate_all(term.operands))

    def _cond(self, term: t.Cond) -> Value:
        test = v.as_truth(self.evaluate(term.test))
        return self.branch(
            test, lambda: self.evaluate(term.then), lambda: self.evaluate(term.otherwise)
        )

    def _builtin(self, term: t.Builtin) -> Value:
        operands = self.evaluate_all(term.operands)
        intrinsic = INTRINSICS[term.name]
        if intrinsic.needs_distinct and not self.values_only:
            self.log.distinct(self.log.held(operands[-1]))
        if not intrinsic.is_pure:
            return self.outcome(term.type)
        if operators.are_numbers(operands):
            return operators.compute(self, PURE[term.name], operands)
        is_identity = intrinsic.kind is IntrinsicKind.SAME_INTEGER
        return operands[0] if is_identity else self.unknown(term.type, small=True)

    # A variable is stale once a block has ended whose qubit it may hold. Only the parts of it that
    # are read must be alive: `Length(log)` and `for (result, _) in log` are fine.

    def _is_stale(self, term: t.Expr) -> bool:
        return bool(self.frame.stale) and _accessed(term) in self.frame.stale

    def _read(self, term: t.Expr) -> Value:
        value = self._peek(term)
        self._require_alive(value, term.span)
        return value

    def _require_alive(self, value: Value, span: Span) -> None:
        if not self.values_only:
            self.log.outlives(Topic.STALE, value, self.session.released, span)

    def _peek(self, term: t.Expr) -> Value:
        """The value of a part of a stale variable, which may hold released qubits."""
        match term:
            case t.Proj(whole, index):
                value = v.as_tuple(self._peek(whole))[index]
            case t.Prim(_, [whole, *rest]):
                value = operators.operate(self, term, (self._peek(whole), *self.evaluate_all(rest)))
            case _:
                assert isinstance(term, t.Local)
                value = self.frame.read(term.var)
        if watcher := self.watcher:
            watcher.evaluated(term, value)
        return value

    def bind(self, var: t.Var, term: t.Expr) -> Value:
        if not self._is_stale(term):
            return self.evaluate(term)
        self.frame.stale.add(var)
        return self._peek(term)

    def _let(self, step: t.Let) -> None:
        """A pattern only takes a value apart, so its variables are not read until they are used."""
        var, frame = step.var, self.frame
        whole = _accessed(step.value) if frame.stale else None
        is_pattern = whole is not None and (var.generated or whole.generated)
        value = self.bind(var, step.value) if is_pattern else self.evaluate(step.value)
        (frame.store if var.assignable else frame.env)[var] = self.bounded(value)

    # Commands

    def execute(self, term: t.Command) -> Value:
        self.steps += 1
        return (_RULES.get(type(term)) or _learn(term))(self, term)

    def _seq(self, term: t.Seq) -> Value:
        """trSm-Bnd and trSm-Dcl."""
        frame = self.frame
        owned: dict[Root, Root] = {}
        first_jump = len(frame.jumps)
        try:
            for step in term.steps:
                if isinstance(step, t.Bnd):
                    if step.var:
                        frame.env[step.var] = self.execute(step.command)
                    else:
                        self._statement(step.command)
                elif isinstance(step, t.Let):
                    self._let(step)
                else:
                    frame.env[step.var] = self._allocate(step, owned)
            value = self.execute(term.last)
        except Stop:
            if owned:
                self._release(owned, frame.jumps[first_jump:])
            raise
        if owned:
            end = State(self.path, frame.store, value, span=_yielded(term))
            self._release(owned, [*frame.jumps[first_jump:], end])
            self.path, frame.store, value = end.path, end.store, end.value
        if frame.store:
            for step in term.steps:
                if isinstance(step, t.Let):
                    frame.store.pop(step.var, None)
        return value

    def _statement(self, command: t.Command) -> None:
        """Run a command, unless it is a block that has just been run on the same values.

        `within { u } apply { … }` shares the blocks nested in u with its inverse, so n nested
        conjugations would otherwise take 2ⁿ steps.
        """
        if not isinstance(command, t.Seq) or self.values_only or self.observer:
            self.execute(command)
            return
        frame, values = self.frame, None
        counters, path, before = frame.blocks.get(command, (None, self.path, None))
        if counters == self.counters and not self.log.releases.consumed:
            values = [frame.read(var) for var in self.session.free(command)]
            is_same = before is not None and all(map(lambda a, b: a is b, before, values))
            if is_same and self.path.follows(path) and not self.session.assigned(command):
                return
        self.execute(command)
        frame.blocks[command] = self.counters, self.path, values

    def _allocate(self, step: t.Dcl, owned: dict[Root, Root]) -> Value:
        root = Root(step.var.name, Provenance.LOCAL, int(step.size is not None), step.span)
        owned[root] = self.session.released_by(step)
        self.births[root] = self.counters
        if step.size is None:
            return v.qubit(root)
        size = v.as_int(self.evaluate(step.size))
        self.assume(f.nonnegative(size))
        return v.View(size, lambda at: v.qubit(root, at))

    def _release(self, owned: dict[Root, Root], leaving: list[State]) -> None:
        """End the lifetime of `owned` in each state that leaves their block."""
        for state in leaving:
            self.path = state.path
            if state.span and not self.values_only:
                self.log.outlives(Topic.ESCAPE, state.value, owned, state.span)
            state.value = rename(state.value, owned)
            for var, value in state.store.items():
                if (renamed := rename(value, owned)) is not value:
                    state.store[var] = renamed
                    self.frame.stale.add(var)

    def _set(self, term: t.Set) -> Value:
        frame = self.frame
        whole = _accessed(term.value) if frame.stale else None
        is_copied = whole is not None and (whole is term.var or whole.generated)
        value = self.bind(term.var, term.value) if is_copied else self.evaluate(term.value)
        frame.store[term.var], frame.assignments[term.var] = self.bounded(value), term
        return ()

    def _if(self, term: t.If) -> Value:
        test = v.as_truth(self.evaluate(term.test))
        return self.branch(
            test, lambda: self.execute(term.then), lambda: self.execute(term.otherwise)
        )

    def _act(self, act: Act, operands: Value) -> None:
        """An instruction, whose qubits must be alive and all different."""
        if not self.values_only:
            self.log.distinct(self.log.held(operands))
            if self.observer:
                self.observer.acted(act, operands)

    def _gate(self, term: t.Gate) -> Value:
        operands = [each for each in (term.controls, term.angle, *term.targets) if each]
        self._act(Act.USE, self.evaluate_all(operands))
        return ()

    def _measure(self, term: t.Measure | t.Reset) -> Value:
        consumes = isinstance(term, t.Measure) and not term.reset
        self._act(Act.CONSUME if consumes else Act.RESTORE, self.evaluate(term.qubit))
        return self.outcome(term.type) if isinstance(term, t.Measure) else ()

    def _distinct(self, term: t.Distinct) -> Value:
        qubits = self.evaluate(term.qubits)
        if not self.values_only:
            self.log.distinct(self.log.held(qubits))
        return ()

    def _host(self, term: t.Host) -> Value:
        operands = self.evaluate_all(term.operands)
        if not self.values_only and term.name not in RELEASES:
            self.log.use(self.log.held(operands))
        if INTRINSICS[term.name].kind is IntrinsicKind.DRAW:
            return self.outcome(term.type, operands)
        return self._intrinsic(term, operands)

    def _extern(self, term: t.Extern) -> Value:
        operands = self.evaluate_all(term.operands)
        if term.kind in _EXTERN_ACTS and term.name not in RELEASES:
            self._act(_EXTERN_ACTS[term.kind], operands)
        elif is_runtime_function(term) and term.name not in RELEASES and not self.values_only:
            self.log.distinct(self.log.held(operands))
        if term.simulation and not self.values_only:
            # A simulator runs this and a device does not, so nothing is learnt from it.
            simulation = self._lam(term.simulation)
            argument = operands[0] if len(operands) == 1 else operands
            type_ = t.arrow_of(term.simulation).result
            with self.unreal():
                self.aside(lambda: self.invoke(simulation, argument, type_))
        return self._intrinsic(term, operands)

    def _intrinsic(self, term: t.Host | t.Extern, operands: Values) -> Value:
        """The QIR runtime's allocation and release are known. Any other qubit could be any."""
        type_ = self.frame.resolve(term.type)
        if allocates(term) and type_ is types.QREF:
            return self.allocated_by_hand()
        if term.name in RELEASES and not self.values_only:
            self.log.release(self.log.held(operands))
        if not types.may_hold_qubits(type_):
            return self.outcome(type_)
        self.log.give_up(Topic.UNTRACKED)
        return self.unknown(type_, roots_of((operands, v.qubit(v.FOREIGN, 0))))

    def _return(self, term: t.Return) -> Value:
        self.jump(Jump.RETURN, self.evaluate(term.value), term.value.span)

    def _fail(self, term: t.Fail) -> Value:
        self.evaluate(term.message)
        raise Stop


_Rule: TypeAlias = Callable[[Interpreter, Any], Value]

_RULES: dict[type, _Rule] = {}
"""The rule for each kind of term that has been met. A look-up is quicker than a `match`."""


def _learn(term: t.Expr | t.Command) -> _Rule:
    _RULES[type(term)] = rule = _rule_for(term)
    return rule


def _rule_for(term: t.Expr | t.Command) -> _Rule:
    match term:
        case t.Triv():
            return lambda run, term: ()
        case t.Lit():
            return lambda run, term: operators.literal(term.value)
        case t.Local():
            return Interpreter._local
        case t.Global():
            return Interpreter._global
        case t.Lam() | t.Specialized():
            return Interpreter._lam
        case t.Ap():
            return Interpreter.apply
        case t.Adjoint() | t.Controlled():
            return Interpreter._functor
        case t.Tuple():
            return lambda run, term: run.evaluate_all(term.items)
        case t.Proj():
            return Interpreter._proj
        case t.ArrayOf():
            return lambda run, term: v.Items(run.evaluate_all(term.items))
        case t.Cond():
            return Interpreter._cond
        case t.Prim():
            return Interpreter._prim
        case t.Builtin():
            return Interpreter._builtin
        case t.Ret():
            return lambda run, term: run.evaluate(term.value)
        case t.Seq():
            return Interpreter._seq
        case t.Run():
            return lambda run, term: run.apply(term.call)
        case t.Gate():
            return Interpreter._gate
        case t.Measure() | t.Reset():
            return Interpreter._measure
        case t.Distinct():
            return Interpreter._distinct
        case t.Host():
            return Interpreter._host
        case t.Extern():
            return Interpreter._extern
        case t.Set():
            return Interpreter._set
        case t.If():
            return Interpreter._if
        case t.For():
            return loops.run_for
        case t.While():
            return loops.run_while
        case t.Break():
            return lambda run, term: run.jump(Jump.BREAK)
        case t.Continue():
            return lambda run, term: run.jump(Jump.CONTINUE)
        case t.Return():
            return Interpreter._return
        case t.Fail():
            return Interpreter._fail
        case _:
            assert_never(term)


def _accessed(term: t.Expr) -> t.Var | None:
    """The variable that `term` takes a part of, or makes a changed copy of."""
    while True:
        if isinstance(term, t.Proj):
            term = term.tuple
        elif isinstance(term, t.Prim) and term.op in _ACCESSORS:
            term = term.operands[0]
        else:
            return term.var if isinstance(term, t.Local) else None


def _yielded(command: t.Command) -> Span:
    while isinstance(command, t.Seq):
        command = command.last
    return command.span


def _primed(type_: types.Type) -> types.Type:
    """Rename the type variables that are left open, so that a callee's `'T` is not the caller's."""
    leaves, pending = [], [type_]
    while pending:
        for leaf in leaf_types(pending.pop()).values():
            if isinstance(leaf, types.Arrow):
                pending += leaf.param, result_of(leaf.result)
            elif isinstance(leaf, types.TypeVar) and not leaf.name.endswith("′"):
                leaves.append(leaf)
    return types.substitute(type_, {each: types.TypeVar(each.name + "′") for each in leaves})
