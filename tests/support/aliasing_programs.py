"""Seeded Q# programs that are safe for a reason, or that miss being so by one slip.

A program is a chain of the stages in aliasing_stages.txt, from a register down to an obligation.
Whether a slip does any harm is for the oracle to say: nothing here knows.
"""

import re
from pathlib import Path
from random import Random
from typing import NamedTuple

_NAMESPACES = "Arithmetic Arrays Convert Diagnostics Math Random Range TableLookup"
IMPORTS = " ".join(f"import Std.{name}.*;" for name in _NAMESPACES.split()) + "\n"
_INPUTS = {"a": "Int", "b": "Int", "flag": "Bool"}
_DRAWN = {"a": "DrawRandomInt(-1, 3)", "b": "DrawRandomInt(0, 3)", "flag": "MResetZ(coin) == One"}
_SLIP_RATE = 0.6
_DETOURS = 0, 1, 1, 2, 2, 3

_CHOICE = re.compile(r"‹([^‹›]*)›")
_SLIP = re.compile(r"«([^«»]*)»")
_OWN_BAR = re.compile(r"¦(?![^«]*»)")
_CHANCE = re.compile(r"\b(M|MResetZ|Measure|MeasureAllZ|DrawRandomInt)\(")
_IRREVERSIBLE = re.compile(r"\b(mutable|continue|break|return|ApplyToEach|Lend|Deferred)\b|= \{")
_REPEATS_NEXT = re.compile(
    r"\b(for|while|repeat)\b.*NEXT.*\}|ApplyToEachCA\(Link|Peel|Inwards", re.S
)


class Stage(NamedTuple):
    source: str
    target: str
    feature: str
    body: str
    declarations: str

    @property
    def text(self):
        return self.body + self.declarations

    @property
    def has_chance(self):
        return bool(_CHANCE.search(self.text))

    @property
    def needs_functors(self):
        return "is Adj + Ctl { NEXT" in self.declarations

    @property
    def is_reversible(self):
        return not self.has_chance and not _IRREVERSIBLE.search(self.body)


def _read_stages():
    text = Path(__file__).with_name("aliasing_stages.txt").read_text("utf-8")
    for block in text.split("\n== ")[1:]:
        heading, _, rest = block.partition("\n")
        body, _, declarations = rest.strip().partition("\n--\n")
        yield Stage(*re.fullmatch(r"(\w+) -> (\w+): (.*)", heading).groups(), body, declarations)


STAGES = list(_read_stages())
_DEPTH = {"register": 0, "halves": 1, "pair": 2, "end": 3}


class Generated(NamedTuple):
    text: str
    root: str
    """The operation that nothing calls: `Main`, or `Subject` in a library."""
    stages: list[Stage]


def _chain(random):
    """Chance stays out of loops, so that the oracle can afford every outcome."""
    chain, state, detours = [], "register", random.choice(_DETOURS)
    while state != "end":
        looped = any(_REPEATS_NEXT.search(each.text) for each in chain)
        reversible = any(each.needs_functors for each in chain)
        detour = detours > 0 and random.random() < (0.9 if state == "pair" else 0.55)
        detours -= detour
        options = [
            each
            for each in STAGES
            if each.source == state
            and detour == (_DEPTH[each.target] <= _DEPTH[state])
            and not (looped and each.has_chance)
            and (each.is_reversible or not reversible)
        ]
        chain.append(random.choice(options))
        state = chain[-1].target
    return chain


def _assemble(chain):
    """The body of the chain, its declarations, and the inputs that it reads."""
    body, declarations, inputs = "", "", set()
    for number, stage in reversed(list(enumerate(chain))):
        reversible = any(each.needs_functors for each in chain[:number])
        passed = sorted(inputs)
        fillings = {
            "@": str(number),
            "FUNCTORS": "is Adj + Ctl" * reversible,
            "MORE": "".join(f", {name}" for name in passed),
            "PARAMS": "".join(f", {name} : {_INPUTS[name]}" for name in passed),
            "NEXT": body,
        }
        text = f"{stage.body}\n--\n{stage.declarations}"
        for mark, filling in fillings.items():
            text = text.replace(mark, filling)
        body, own = text.split("\n--\n")
        if stage.source == "register" and re.search(r"\bn\b", stage.body):
            body = "let n = Length(r);\n" + body
        declarations += own + "\n" * bool(own)
        inputs |= set(re.findall(r"\b(?:a|b|flag)\b", stage.body))
    return body, declarations, sorted(inputs)


def _chosen(stage, random):
    def choose(text):
        return _CHOICE.sub(lambda found: random.choice(_OWN_BAR.split(found[1])), text)

    return stage._replace(body=choose(stage.body), declarations=choose(stage.declarations))


def _slipped(text, random):
    places = list(_SLIP.finditer(text))
    if places and random.random() < _SLIP_RATE:
        place = random.choice(places)
        text = text[: place.start()] + random.choice(place[1].split("¦")[1:]) + text[place.end() :]
    return _SLIP.sub(lambda found: found[1].split("¦")[0], text)


def _driver(inputs, random):
    size = random.choice(["DrawRandomInt(1, 6)", "DrawRandomInt(2, 5)", "4", "5"])
    coin = "use coin = Qubit();\n" * ("flag" in inputs)
    arguments = "".join(f", {_DRAWN[name]}" for name in inputs)
    return f"operation Main() : Unit {{\nuse r = Qubit[{size}];\n{coin}Subject(r{arguments});\n}}\n"


def generate(seed):
    """An even seed gives a library, and an odd one a closed program."""
    random = Random(seed)
    chain = _chain(random)
    body, declarations, inputs = _assemble([_chosen(stage, random) for stage in chain])
    params = "".join(f", {name} : {_INPUTS[name]}" for name in inputs)
    text = f"{declarations}operation Subject(r : Qubit[]{params}) : Unit {{\n{body}\n}}\n"
    text = IMPORTS + _slipped(text, random)
    if seed % 2:
        return Generated(text + _driver(inputs, random), "Main", chain)
    return Generated(text, "Subject", chain)
