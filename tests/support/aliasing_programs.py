"""Seeded Q# programs that are safe for a reason, or that miss being so by one slip.

A program is a frame from aliasing_frames.txt, and then a chain of the stages in aliasing_stages.txt
and aliasing_idioms.txt, from a register down to an obligation. Whether a slip does any harm is for
the oracle to say: nothing here knows.
"""

import re
from functools import cache, cached_property
from pathlib import Path
from random import Random
from typing import NamedTuple

from attrs import evolve, frozen

_NAMESPACES = "Arithmetic Arrays Convert Diagnostics Math Random Range TableLookup"
IMPORTS = " ".join(f"import Std.{name}.*;" for name in _NAMESPACES.split()) + "\n"
_INPUTS = {"a": "Int", "b": "Int", "flag": "Bool"}
_SAMPLES = {"a": "1", "b": "2", "flag": "false"}
_DRAWN = {
    "a": "DrawRandomInt(-1, 3)",
    "b": "DrawRandomInt(0, 3)",
    "flag": "{ use coin = Qubit(); MResetZ(coin) == One }",
}
_SIZES = "‹DrawRandomInt(1, 6)¦DrawRandomInt(2, 5)¦4¦5›"
_SLIP_RATE = 0.6
_DETOURS = 0, 1, 1, 2, 2, 3

_HEADING = re.compile(r"(\w+) -> (\w+): ([^\[]*\w)(.*)")
_CHOICE = re.compile(r"‹([^‹›]*)›")
_SLIP = re.compile(r"«([^«»]*)»")
_OWN_BAR = re.compile(r"¦(?![^«]*»)")
_OWN_NUMBER = re.compile(r"(?<=\w)@")
_JUDGED = re.compile(r"(?:// judged:|export) (\w+)")
_CHANCE = re.compile(r"\b(M|MResetZ|Measure|MeasureAllZ|DrawRandomInt)\(")
_IRREVERSIBLE = re.compile(r"\b(mutable|continue|break|return|ApplyToEach|Lend|Deferred)\b|= \{")
_REPEATS_NEXT = re.compile(
    r"\b(for|while|repeat)\b.*NEXT.*\}|ApplyToEachCA\(Link|Peel|Inwards", re.S
)
_NEEDS_QUBITS = re.compile(r"Qubit|QIR|\b[HM]\(")


@frozen(slots=False)
class Stage:
    source: str
    target: str
    feature: str
    marks: str
    body: str
    declarations: str

    @cached_property
    def text(self):
        return self.body + self.declarations

    @cached_property
    def has_chance(self):
        return bool(_CHANCE.search(self.text))

    @cached_property
    def repeats_next(self):
        return "[loops]" in self.marks or bool(_REPEATS_NEXT.search(self.text))

    @cached_property
    def needs_functors(self):
        return "is Adj + Ctl { NEXT" in self.text

    @cached_property
    def is_reversible(self):
        marked = "[irreversible]" in self.marks
        return not (marked or self.has_chance or _IRREVERSIBLE.search(self.body))

    @cached_property
    def is_opaque(self):
        return "[opaque]" in self.marks

    @cached_property
    def fits_any_type(self):
        """Whether it only moves items about, so that they may be a `'T`, with `op` in scope."""
        if self.target == "end":
            return self.is_opaque
        is_plain = "[compares]" not in self.marks and not _NEEDS_QUBITS.search(self.text)
        return is_plain and "NEXT" in self.body


def _read_stages(name):
    text = Path(__file__).with_name(name).read_text("utf-8")
    for block in text.split("\n== ")[1:]:
        heading, _, rest = block.partition("\n")
        body, _, declarations = rest.strip().partition("\n--\n")
        yield Stage(*_HEADING.fullmatch(heading).groups(), body, declarations)


FRAMES = list(_read_stages("aliasing_frames.txt"))
STAGES = [*_read_stages("aliasing_stages.txt"), *_read_stages("aliasing_idioms.txt")]
_DEPTH = {"register": 0, "halves": 1, "pair": 2, "end": 3}


class Generated(NamedTuple):
    text: str
    stages: list[Stage]

    @property
    def judged(self):
        """The callables that must be safe on their own, whoever calls them here."""
        return _JUDGED.findall(self.text)

    @property
    def features(self):
        return list(dict.fromkeys(stage.feature for stage in self.stages))


@cache
def _options(state, is_detour, is_looped, is_reversed, is_opaque):
    """Chance stays out of loops, so that the oracle can afford every outcome."""
    return [
        each
        for each in STAGES
        if each.source == state
        and is_detour == (_DEPTH[each.target] <= _DEPTH[state])
        and not (is_looped and each.has_chance)
        and (each.is_reversible or not is_reversed)
        and (each.fits_any_type if is_opaque else not each.is_opaque)
    ]


def _chain(frame, random):
    """Stages from `frame` to an obligation. A detour is one that comes no nearer to it."""
    chain, detours = [frame], random.choice(_DETOURS)
    while (state := chain[-1].target) != "end":
        is_looped = any(each.repeats_next for each in chain)
        is_reversed = any(each.needs_functors for each in chain)
        is_detour = detours > 0 and random.random() < (0.9 if state == "pair" else 0.55)
        detours -= is_detour
        options = _options(state, is_detour, is_looped, is_reversed, frame.is_opaque)
        chain.append(random.choice(options))
    return chain


def _assemble(chain):
    """The text of a chain. Each stage goes in place of the NEXT of the one before it."""
    body, declarations, inputs = "", "", set()
    for number, stage in reversed(list(enumerate(chain))):
        is_reversed = any(each.needs_functors for each in chain[:number])
        passed = sorted(inputs)
        fillings = {
            "FUNCTORS": "is Adj + Ctl" * is_reversed,
            "MORE": "".join(f", {name}" for name in passed),
            "PARAMS": "".join(f", {name} : {_INPUTS[name]}" for name in passed),
            "SAMPLE": "".join(f", {_SAMPLES[name]}" for name in passed),
            "DRAWN": "".join(f", {_DRAWN[name]}" for name in passed),
            "NEXT": f"\n{body}\n" if stage.source == "frame" else body,
        }
        text = _OWN_NUMBER.sub(str(number), f"{stage.body}\n--\n{stage.declarations}")
        for mark, filling in fillings.items():
            text = text.replace(mark, filling)
        body, own = text.split("\n--\n")
        if stage.source == "register" and re.search(r"\bn\b", stage.body):
            body = "let n = Length(r);\n" + body
        declarations += own + "\n" * bool(own)
        inputs |= set(re.findall(r"\b(?:a|b|flag)\b", stage.body))
    return f"{declarations}{body}\n"


def _chosen(stage, random):
    def choose(text):
        return _CHOICE.sub(lambda found: random.choice(_OWN_BAR.split(found[1])), text)

    body = choose(stage.body.replace("SIZE", _SIZES))
    return evolve(stage, body=body, declarations=choose(stage.declarations))


def _slipped(text, random):
    places = list(_SLIP.finditer(text))
    if places and random.random() < _SLIP_RATE:
        place = random.choice(places)
        text = text[: place.start()] + random.choice(place[1].split("¦")[1:]) + text[place.end() :]
    return _SLIP.sub(lambda found: found[1].split("¦")[0], text)


def generate(seed):
    """Of every five seeds, the first gives a plain library and the second a closed program."""
    random = Random(seed)
    kind = seed % 5
    frame = FRAMES[kind] if kind < 2 else random.choice(FRAMES[2:])
    chain = _chain(frame, random)
    text = _assemble([_chosen(stage, random) for stage in chain])
    return Generated(IMPORTS + _slipped(text, random), chain)
