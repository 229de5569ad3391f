"""Summaries and findings as JSON, for the cache and for the way back from another process.

The key of a result is a digest of its definition and of all that this mentions, at any remove. So
an edit changes the keys of the edited callable and of its callers, and no others.
"""

import sys
from collections.abc import Iterable
from functools import cached_property
from hashlib import blake2b
from typing import Any

import attrs

from qsharp_core.borrow.graphs import components
from qsharp_core.borrow.proof.signatures import ProofSignature
from qsharp_core.borrow.proof.summaries import Contract, Summary
from qsharp_core.borrow.rulings import Outcome, Ruling
from qsharp_core.borrow.run.obligations import Site, Topic
from qsharp_core.borrow.run.session import Session
from qsharp_core.borrow.tasks import Task, TaskResult
from qsharp_core.diagnostics import Diagnostic, Fix, Label, Severity
from qsharp_core.program import Definition
from qsharp_core.services import Cache, Json
from qsharp_core.source import Span
from qsharp_core.types import Functors


class Storage:
    def __init__(self, session: Session, cache: Cache | None, rules: str) -> None:
        """`rules` names the observer, if there is one, since that changes every result."""
        self._session, self._names, self._cache = session, session.names, cache
        self._setting = rules, session.scale, session.limits.call_depth
        self._kept: dict[str, Json] = {}
        self._unsent: dict[ProofSignature, Summary] = {}

    # Keys

    @cached_property
    def _digests(self) -> dict[Definition, str]:
        """The library ends the walk, because the cache is for one version of qsc."""
        program, digests = self._session.program, dict[Definition, str]()
        allowed: dict[Definition | None, list[object]] = {}
        for _, covers in program.allowances:
            for each in program.definitions:
                source, start, end = each.extent
                if source is covers.source and covers.start < end and start < covers.end:
                    allowed.setdefault(each, []).append((covers.start - start, covers.end - start))
        for cycle in components(program.definitions, users_mentioned):
            members = sorted(cycle, key=self._names.of.__getitem__)
            own = [(self._names.of[x], x.fingerprint, x.exported, allowed.get(x)) for x in members]
            below = [digests.get(other) for each in members for other in users_mentioned(each)]
            digests.update(dict.fromkeys(members, _digest(own, below)))
        return digests

    def _key(self, definition: Definition, *details: object) -> str:
        name = self._names.of.get(definition)
        if name is None:
            return _digest(
                definition.qualified_name, definition.fingerprint, self._setting, details
            )
        version = self._digests[definition] if self._cache else None
        return _digest(name, version, self._setting, details)

    def task_key(self, task: Task) -> str:
        return self._key(task.definition, "task", task[1:])

    def get(self, key: str) -> Any:
        return self._kept.get(key) or (self._cache.get(key) if self._cache else None)

    def keep(self, entries: dict[str, Json]) -> None:
        self._kept |= entries
        for key, value in entries.items() if self._cache else ():
            assert self._cache
            self._cache.put(key, value)

    # Summaries. Those of lambdas and of mutual recursions are cheaper to make again than to name.

    def load(self, signature: ProofSignature) -> Summary | None:
        definition = self._session.definitions.get(signature.code)
        if definition is None or not (self._cache or self._kept):
            return None
        data = self.get(self._key(definition, signature[1:]))
        if data is None:
            return None
        pairs, touched, forms, *flags = data["contract"]
        names = [each.name for each in attrs.fields(Contract)[3:]]
        contract = Contract(
            pairs=tuple((tuple(a), tuple(b)) for a, b in pairs),
            touched=tuple(map(tuple, touched)),
            forms=tuple(map(Functors, forms)),
            **dict(zip(names, flags, strict=True)),
        )
        return Summary(
            contract=contract,
            open={self._site(site): tried for site, tried in data["open"]},
            ensures=tuple(data["ensures"]),
            may_fail=data["may_fail"],
            entered=tuple(data["entered"]),
            cost=data["cost"],
            was_cut_short=data["was_cut_short"],
            is_recursive=data["is_recursive"],
        )

    def save(self, signature: ProofSignature, summary: Summary) -> None:
        is_placed = all(self._names.owner(site.span) for site in summary.open)
        if signature.code in self._session.definitions and is_placed and not summary.cycle:
            self._unsent[signature] = summary

    def take_summaries(self) -> dict[str, Json]:
        """Those that have been made since this was last called."""
        entries: dict[str, Json] = {}
        for signature, summary in self._unsent.items():
            pairs, touched, forms, *flags = attrs.astuple(summary.contract, recurse=False)
            entries[self._key(self._session.definitions[signature.code], signature[1:])] = {
                "contract": [pairs, touched, [form.value for form in forms], *flags],
                "open": [[self._site_data(site), tried] for site, tried in summary.open.items()],
                "ensures": summary.ensures,
                "may_fail": summary.may_fail,
                "entered": summary.entered,
                "cost": summary.cost,
                "was_cut_short": summary.was_cut_short,
                "is_recursive": summary.is_recursive,
            }
        self._unsent = {}
        return entries

    # Findings

    def findings_data(self, task: Task, findings: TaskResult) -> Json:
        fallback = task.definition.span
        rulings: list[Json] = [
            [self._site_data(site, fallback), int(outcome), self._diagnostic_data(x, fallback)]
            for site, outcome, x in findings.rulings
        ]
        return [rulings, findings.entered, findings.has_inputs]

    def findings(self, data: Any) -> TaskResult:
        rulings, entered, has_inputs = data
        found = [Ruling(self._site(a), Outcome(b), self._diagnostic(c)) for a, b, c in rulings]
        return TaskResult(found, entered, has_inputs)

    def _span_data(self, span: Span, fallback: Span | None = None) -> Json:
        """A place in the library is of no use to the user, and has no name."""
        return self._names.offsets(span) or (fallback and self._names.offsets(fallback))

    def _site_data(self, site: Site, fallback: Span | None = None) -> Json:
        return [site.topic.name, self._span_data(site.span, fallback)]

    def _site(self, data: Any) -> Site:
        return Site(Topic[data[0]], self._names.span(*data[1]))

    def _diagnostic_data(self, diagnostic: Diagnostic, fallback: Span) -> Json:
        kind, fields = type(diagnostic), attrs.asdict(diagnostic, recurse=False)
        fields["span"] = self._span_data(diagnostic.span, fallback)
        fields["labels"] = [[self._span_data(x, fallback), text] for x, text in diagnostic.labels]
        fields["fixes"] = [[a, self._span_data(x, fallback), b] for a, x, b in diagnostic.fixes]
        fields["severity"] = diagnostic.severity.value
        return [kind.__module__, kind.__name__, fields]

    def _diagnostic(self, data: Any) -> Diagnostic:
        module, name, fields = data
        kind, span = getattr(sys.modules[module], name), self._names.span
        assert issubclass(kind, Diagnostic)
        diagnostic: Diagnostic = kind(
            **fields
            | {
                "span": span(*fields["span"]),
                "labels": tuple(Label(span(*x), text) for x, text in fields["labels"]),
                "fixes": tuple(Fix(title, span(*x), text) for title, x, text in fields["fixes"]),
                "notes": tuple(fields["notes"]),
                "severity": Severity(fields["severity"]),
            }
        )
        return diagnostic


def users_mentioned(definition: Definition) -> Iterable[Definition]:
    return (each for each in definition.references if not each.in_library)


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=16).hexdigest()
