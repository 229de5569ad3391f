"""Small random edits to Q# that mostly keep it parsing, and QDK's verdict on the result."""

import itertools
import re

from support.oracle import qsharp

_TOKEN = re.compile(r'//.*|"(?:\\.|[^"\\])*"|\d+\.\d+|\'?\w+|\.\.\.?|[-=]>|[<>=!+*-]=|&&&|\S')

_ALTERNATIVES = [
    group.split("  ")
    for group in [
        "function  operation",
        "let  mutable",
        "->  =>",
        "Adj  Ctl",
        "Adjoint  Controlled",
        "adjoint  controlled",
        "auto  self  invert  distribute",
        "+  -  *  /  %  ^  &&&  ==  !=  <  >=  and  or  ..",
        "=  +=  *=",
        "Int  Double  Bool  Qubit  Result  Unit  String  Range  BigInt  Int[]  Qubit[]  _",
        "if  while",
        "return  fail",
        "break  continue",
    ]
]
_OTHER_KEYWORDS = """
    use borrow for in elif else within apply repeat until fixup is set new struct newtype import
    open export as not body size
"""
_KEYWORDS = {word for group in _ALTERNATIVES for word in group} | set(_OTHER_KEYWORDS.split())
_VALUES = [
    *["0", "1.5", "2L", "true", "One", "PauliX", '"s"', "1.0i", "()", "[]", "[1]", "(1, 2)", "_"],
    *["(0..2)", "(1...)", "H", "M", "X(_)", "(x -> x)", "(q => H(q))", "{ }"],
    *['(fail "no")', "(return ())"],
]
_WRAPPERS = [
    *["[{}]", "({},)", "{}!", "{}[0]", "{}[1...]", "{}.Start", "{}()", "(() -> {})()", "(-{})"],
    *["(() => {})()", "(Adjoint {})", "(not {})", '$"{{{}}}"', "(true ? {0} | {0})", "{{ {} }}"],
    "({0} == {0})",
]
_STATEMENT_WRAPPERS = [
    "if true {{ {} }}",
    "for _ in 0..1 {{ {} }}",
    "while false {{ {} }}",
    "within {{ {} }} apply {{ }}",
    "within {{ }} apply {{ {} }}",
    "repeat {{ }} until true fixup {{ {} }}",
    "let _ = () => {{ {} }};",
    "let _ = () -> {{ {} }};",
    "{} return ();",
    "{} break;",
]


def mutate(text, random):
    """`text` with one token or one line changed."""
    if random.random() < 0.3:
        return _mutate_line(text, random)
    tokens = [token for token in _TOKEN.finditer(text) if not token[0].startswith("//")]
    names = [t[0] for t in tokens if re.match(r"[A-Za-z]", t[0]) and t[0] not in _KEYWORDS]
    while True:
        token = random.choice(tokens)
        word = token[0]
        choices = next((group for group in _ALTERNATIVES if word in group), None)
        if word == ";":
            choices = [""]
        elif word not in _KEYWORDS and re.match(r'[\w"]', word):
            choices = random.choice([names, _VALUES, [each.format(word) for each in _WRAPPERS]])
        if choices:
            return f"{text[: token.start()]} {random.choice(choices)} {text[token.end() :]}"


def _mutate_line(text, random):
    lines = text.split("\n")
    statements = [i for i, line in enumerate(lines) if line.endswith(";") and "//" not in line]
    if statements:
        here, there = random.choice(statements), random.choice(statements)
        wrapped = random.choice(_STATEMENT_WRAPPERS).format(lines[here])
        lines[here] = random.choice(
            ["", lines[there], lines[here] + lines[there], wrapped, wrapped]
        )
    return "\n".join(lines)


_serial = itertools.count()


def qdk_errors(text):
    """QDK's codes for what is wrong with the items `text`, after `qsharp.init()`."""
    try:
        qsharp.eval(f"namespace Mutant{next(_serial)} {{\n{text}\n}}")
    except qsharp.QSharpError as error:
        return re.findall(r"Qsc\.([\w.]+)", str(error)) or [str(error)]
    return []
