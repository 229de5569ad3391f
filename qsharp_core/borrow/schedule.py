"""Which callables are judged, and in what order.

    an entry point, a test                          as a closed program
    an exported callable                            on its own, in every form
    one that nothing calls, or only test code       the same
    a written form that nothing calls               that form, on its own
    a callable whose lambdas nothing calls          on its own, with all that it returns

A mention is no call, so what is called is known only once the callers have been judged. The work
therefore goes in rounds, from the top of the call graph down. Each round is spread over the cores.
"""

from collections.abc import Iterable, Iterator, Sequence
from time import perf_counter

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.graphs import components
from qsharp_core.borrow.names import definition_in
from qsharp_core.borrow.proof.proofs import Proofs
from qsharp_core.borrow.run.calls import can_act, forms_of, holds_callables, result_of
from qsharp_core.borrow.run.session import Effect
from qsharp_core.borrow.storage import Storage, users_mentioned
from qsharp_core.borrow.tasks import Task, TaskResult, perform
from qsharp_core.program import Definition, Mark
from qsharp_core.services import Json, Services
from qsharp_core.traverse import walk, written_forms
from qsharp_core.types import Functors


class Schedule:
    def __init__(self, proofs: Proofs, storage: Storage, services: Services) -> None:
        self._proofs, self._storage, self._services = proofs, storage, services
        self._session, self._program = proofs.session, proofs.session.program
        self._entered: set[str] = set()
        """The bodies that code other than tests runs."""
        self._tested: set[str] = set()
        """The definitions that test code runs."""
        self._judged: set[tuple[Definition, Functors]] = set()
        self._done = 0
        self.results: dict[Task, TaskResult] = {}
        self.timings: dict[str, float] = {}

    def judge_closed(self, roots: Sequence[Definition]) -> None:
        """These are about to be run under the evaluator's guard, so they need no probe."""
        self.results = self.perform([self._task(x, [Functors.NONE], is_closed=True) for x in roots])

    def judge_all(self) -> None:
        cycles = components(self._program.definitions, users_mentioned)[::-1]
        while tasks := list(self._next_round(cycles)):
            for task, findings in self.perform(tasks).items():
                self.results[task] = findings
                self._judged.update((task.definition, form) for form in task.forms)
                if self._is_test_code(task.definition):
                    self._tested.update(map(definition_in, findings.entered))
                else:
                    self._entered.update(findings.entered)

    def alone(self, definition: Definition) -> Task:
        return self._task(definition, forms_of(definition.type))

    def _task(
        self, definition: Definition, forms: Iterable[Functors], *, is_closed: bool = False
    ) -> Task:
        share = 1 if definition is self._program.entry else self._session.scale.share
        return Task(definition, tuple(forms), is_closed, share)

    def _is_test_code(self, definition: Definition) -> bool:
        """A test, or a helper that only tests call."""
        is_helper = self._session.names.of[definition] in self._tested and not definition.exported
        return Mark.TEST in definition.marks or is_helper

    def _next_round(self, cycles: Sequence[Sequence[Definition]]) -> Iterator[Task]:
        """The tasks that are sure to be needed: no task that is still to come could call them."""
        waiting: set[Definition] = set()
        for cycle in cycles:
            is_blocked = not waiting.isdisjoint(cycle)
            tasks = [task for each in cycle if (task := self._wanted(each))]
            sure = [task for task in tasks if task.is_closed or task.definition.exported]
            yield from sure if sure or is_blocked else tasks[:1]
            if tasks or is_blocked:
                waiting.update(other for each in cycle for other in users_mentioned(each))

    def _wanted(self, definition: Definition) -> Task | None:
        """What is still to be judged of a definition, if nothing else comes to call it."""
        is_closed = definition is self._program.entry or Mark.TEST in definition.marks
        if is_closed and (definition, Functors.NONE) not in self._judged:
            task = self._task(definition, [Functors.NONE], is_closed=True)
            return task._replace(is_probed=Effect.GROWS in self._session.effects(definition.value))
        forms = [x for x in forms_of(definition.type) if (definition, x) not in self._judged]
        if not forms or not self._has_obligations(definition):
            return None
        if is_closed or not definition.exported:
            code = definition.value
            written = written_forms(code) if isinstance(code, t.Specialized) else [Functors.NONE]
            unrun = [form for form in written if not self._is_entered(code, form)]
            if is_closed or unrun != written:
                unrun += [Functors.NONE] * self._returns_unrun_lambda(definition)
                forms = [form for form in forms if form in unrun]
        return self._task(definition, forms) if forms else None

    def _has_obligations(self, definition: Definition) -> bool:
        if can_act(definition.type):
            return True
        param, result = definition.type.param, definition.type.result
        if holds_callables(param) and types.may_hold_qubits(result):
            return True  # What it hands to a callable argument may come back in a `'T`.
        meets_qubits = types.may_hold_qubits(param) or holds_callables(result)
        return meets_qubits and Effect.DUMPS in self._session.effects(definition.value)

    def _is_entered(self, code: t.Lam | t.Specialized, form: Functors) -> bool:
        return self._session.body_name(code, form) in self._entered

    def _returns_unrun_lambda(self, definition: Definition) -> bool:
        if not can_act(result_of(definition.type.result)):
            return False
        inner = [x for x in walk(definition.value) if isinstance(x, t.Lam | t.Specialized)]
        lambdas = [x for x in inner if x.span != definition.value.span and can_act(x.type)]
        return not all(self._is_entered(each, Functors.NONE) for each in lambdas)

    # Performing

    def perform(self, tasks: Sequence[Task]) -> dict[Task, TaskResult]:
        """Take what the cache has, and share out the rest."""
        storage, progress = self._storage, self._services.on_progress
        keys = {task: storage.task_key(task) for task in tasks}
        missing = [task for task in tasks if storage.get(keys[task]) is None]
        total = self._done + len(missing)

        def job(task: Task) -> tuple[str, float, dict[str, Json]]:
            start = perf_counter()
            data = storage.findings_data(task, perform(task, self._proofs))
            entries = storage.take_summaries() | {keys[task]: data}
            return task.definition.qualified_name, perf_counter() - start, entries

        def on_result(result: tuple[str, float, dict[str, Json]]) -> None:
            name, seconds, entries = result
            storage.keep(entries)
            self.timings[name] = self.timings.get(name, 0.0) + seconds
            self._done += 1
            if progress:
                progress(self._done, total)

        # Callees come first, so that the time of a summary is put down to the callable itself.
        self._services.map(job, missing[::-1], on_result)
        return {task: storage.findings(storage.get(keys[task])) for task in tasks}
