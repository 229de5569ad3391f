"""The grammar of generated programs: for each kind of hole, the forms that can fill it.

`«Int»` is a hole for an expression of that type. The forms keep a few invariants, so that most runs
reach their end: an array has at least two items, an `Index` is 0 or 1, and a `Double` stays small.
No angle is π, since QDK and qir-runner give the wrong state for `Rx(PI(), q); Ry(0.5, q);`.
"""


def _forms(table):
    return {hole: [form.strip() for form in text.split("¦")] for hole, text in table.items()}


PRELUDE = """\
import Std.Arrays.*;
import Std.Convert.*;
import Std.Diagnostics.*;
import Std.Math.*;
struct Record { Count : Int, Items : Int[], Flag : Bool }
struct Wire { End : Qubit, Turn : Double }
newtype Tagged = (Tag : Int, (Weight : Double, Bool));
function Traced<'T>(tag : Int, value : 'T) : 'T { Message($"{tag}"); value }
function Either<'T>(test : Bool, pair : ('T, 'T)) : 'T { let (x, y) = pair; test ? x | y }
function Doubled<'T : Add>(value : 'T) : 'T { value + value }
function Composed<'A, 'B, 'C>(g : 'B -> 'C, f : 'A -> 'B) : 'A -> 'C { x -> g(f(x)) }
function Affine(a : Int, (x : Int, b : Int)) : Int { a * x + b }
function Triangle(n : Int) : Int { if n <= 0 { return 0; } n + Triangle(n - 1) }
function Both(op : Qubit => Unit is Adj + Ctl) : (Qubit => Unit is Adj + Ctl) { op }
operation Twice<'T>(op : 'T => Unit is Adj + Ctl, target : 'T) : Unit is Adj + Ctl {
    op(target);
    op(target);
}
operation Ladder(qs : Qubit[]) : Unit is Adj + Ctl {
    if Length(qs) > 1 { CNOT(qs[0], qs[1]); T(qs[0]); Ladder(qs[1...]); }
}
"""

HARDWARE_TYPES = ["Int", "Int", "Bool", "Double", "Result", "Int[]", "(Int, Bool)", "Record"]
TYPES = [*HARDWARE_TYPES, "BigInt", "String", "Pauli", "Range", "Int[][]", "Tagged", "(Int -> Int)"]
UNWRAPPED = {"Record": "(Int, Int[], Bool)", "Tagged": "(Int, (Double, Bool))"}

LEAVES = _forms(
    {
        "Int": "0 ¦ 1 ¦ 2 ¦ 3 ¦ 5 ¦ (-1) ¦ (-7) ¦ 12 ¦ 0x7fffffffffffffff",
        "Index": "0 ¦ 1",
        "Bool": "true ¦ false",
        "Double": "0.5 ¦ 1.25 ¦ (-0.75) ¦ 2.0 ¦ 0.3 ¦ (PI() / 3.1)",
        "Angle": "«Double»",
        "Result": "Zero ¦ One",
        "Pauli": "PauliI ¦ PauliX ¦ PauliY ¦ PauliZ",
        "BigInt": "3L ¦ (-5L) ¦ 18446744073709551629L",
        "String": '"" ¦ "a" ¦ "b\\"c"',
        "Range": "(0..1) ¦ (2..-1..0) ¦ (1..0) ¦ (0..2..3)",
        "Int[]": "[«Int», «Int»] ¦ [«Int», «Int», «Int»] ¦ [«Int», size = 2]",
        "Int[][]": "[«Int[]», «Int[]»] ¦ [«Int[]», size = 2]",
        "(Int, Bool)": "(«Int», «Bool»)",
        "Record": """new Record { Count = «Int», Items = «Int[]», Flag = «Bool» }
            ¦ new Record { Flag = «Bool», Count = «Int», Items = «Int[]» }
            ¦ Record(«Int», «Int[]», «Bool»)""",
        "Tagged": "Tagged(«Int», («Double», «Bool»))",
        "(Int -> Int)": "«function» ¦ Affine(«Int», (_, «Int»)) ¦ Doubled",
        "Op": "H ¦ X ¦ Y ¦ Z ¦ S ¦ T ¦ SX ¦ (Rx(«Angle», _)) ¦ (Ry(«Angle», _)) ¦ (R1(«Angle», _))",
        "Qubit": "«held Qubit»",
        "Qubit[]": "[«Qubit», «Qubit»]",
        "Controls": "[«Qubit»]",
        "Wire": "new Wire { End = «Qubit», Turn = «Double» }",
    }
)

COMPOUNDS = _forms(
    {
        "Int": """(«Int» + «Int») ¦ («Int» - «Int» * «Int») ¦ («Int» / («Int» ||| 1)) ¦ («Int» % 5)
            ¦ («Int» &&& «Int» ^^^ «Int») ¦ («Int» <<< «Index») ¦ («Int» >>> 2) ¦ (-«Int»)
            ¦ (~~~«Int») ¦ ((«Int» % 4) ^ 2) ¦ «Int[]»[«Index»] ¦ «Int[]»[-1] ¦ Length(«Int[]»)
            ¦ «Record».Count ¦ «(Int -> Int)»(«Int») ¦ Fst(«(Int, Bool)») ¦ MaxI(«Int», «Int»)
            ¦ Fold((sum, item) -> sum * 2 + item, «Int», «Int[]») ¦ Doubled(«Int»)
            ¦ ResultArrayAsInt([«Result», «Result»])""",
        "Index": "(«Int» &&& 1) ¦ («Bool» ? 1 | 0)",
        "Bool": """(«Int» < «Int») ¦ («Int» >= «Int») ¦ («Int» == «Int») ¦ («Double» > «Double»)
            ¦ («Bool» and «Bool») ¦ («Bool» or «Bool» and «Bool») ¦ (not «Bool») ¦ «Record».Flag
            ¦ («Result» == One) ¦ («Result» == Zero) ¦ («Result» != «Result»)
            ¦ («Int[]» == «Int[]») ¦ («(Int, Bool)» != «(Int, Bool)») ¦ Snd(«(Int, Bool)»)""",
        "Double": """(«Double» + «Double») ¦ («Double» * 0.5 - «Double») ¦ («Double» / 4.0)
            ¦ (-«Double») ¦ IntAsDouble(«Int» % 4) ¦ AbsD(«Double»)""",
        "Angle": "(«Angle» / 2.0) ¦ («Angle» + «Double») ¦ «Double»",
        "BigInt": """(«BigInt» * «BigInt» % 100000000000000000039L) ¦ («BigInt» - «BigInt»)
            ¦ («BigInt» / 7L) ¦ IntAsBigInt(«Int») ¦ («BigInt» <<< 3) ¦ Doubled(«BigInt»)""",
        "String": """(«String» + «String») ¦ $"{«Int»}:{«Record»!}" ¦ $"<{«Double»}{«Result»}>"
            ¦ $"{«Range»} {«Pauli»} {«BigInt»}" ¦ $"{«Tagged»!}{«Int[][]»}" """,
        "Range": "(«Index»..«Index» + 1) ¦ («Index» + 1..-1..«Index») ¦ IndexRange(«Int[]»[...1])",
        "Int[]": """(«Int[]» w/ «Index» <- «Int») ¦ («Int[]» + «Int[]»)[1..3] ¦ «Int[]»[...-1...]
            ¦ («Int[]» w/ 1..-1..0 <- [«Int», «Int»]) ¦ Mapped(«(Int -> Int)», «Int[]»)
            ¦ «Record».Items ¦ Reversed(«Int[]») ¦ «Int[]»[...1]""",
        "Int[][]": "(«Int[][]» w/ «Index» <- «Int[]») ¦ «Int[][]»[...-1...]",
        "Record": """new Record { ...«Record», Count = «Int» } ¦ («Record» w/ Items <- «Int[]»)
            ¦ new Record { ...«Record», Flag = «Bool», Items = «Int[]» }""",
        "Tagged": "(«Tagged» w/ Weight <- «Double») ¦ («Tagged» w/ Tag <- «Int»)",
        "(Int -> Int)": "Composed(«(Int -> Int)», «(Int -> Int)»)",
        "Op": """(Adjoint «Op») ¦ (Both(«operation»)) ¦ (Twice(«Op», _)) ¦ (CNOT(«Qubit», _))
            ¦ (Controlled «held Op»(«Controls», _)) ¦ [H, S][«Index»] ¦ («Bool» ? T | SX)
            ¦ (Controlled Ry(«Controls», («Angle», _)))
            ¦ (CZ(_, «Qubit»)) ¦ (Rzz(«Angle», «Qubit», _)) ¦ (R(«Pauli», «Angle», _))""",
        "Qubit": """«held Qubit» ¦ «held Qubit» ¦ «Qubit[]»[«Index»] ¦ («Bool» ? «Qubit» | «Qubit»)
            ¦ «Wire».End ¦ Tail(«Qubit[]») ¦ Either(«Bool», («Qubit», «Qubit»))""",
        "Qubit[]": """(«Qubit[]» + [«Qubit»]) ¦ «Qubit[]»[...-1...] ¦ Reversed(«Qubit[]»)
            ¦ («Qubit[]» w/ «Index» <- «Qubit») ¦ «Qubit[]»[0..1]""",
        "Controls": "[«Qubit»] ¦ [] ¦ «Qubit[]» ¦ Rest(«Qubit[]»)",
        "Wire": "new Wire { ...«Wire», Turn = «Double» }",
    }
)

HOST_ONLY = _forms(
    {
        "Int": """«Tagged»::Tag ¦ Fst(«Tagged»!) ¦ «Int[][]»[«Index»][«Index»] ¦ «Range».End
            ¦ Triangle(«Int» % 4) ¦ Truncate(«Double»)""",
        "Bool": "(«String» == «String») ¦ («BigInt» <= «BigInt») ¦ («Pauli» != «Pauli»)",
        "Double": """Sin(«Double») ¦ «Tagged»::Weight
            ¦ (Complex(«Double», 0.5) * (0.5 - 0.25i) + Complex(0.0, «Double»)).Imag""",
        "Int[]": """(«Int[]» + «Int[]»[...1]) ¦ «Int[][]»[«Index»] ¦ [«Int», size = 2 + «Index»]
            ¦ «Int[]»[...«Index» * 2 - 1...]""",
    }
)
"""Forms that hardware cannot compute from a measurement."""

OF_ANY_TYPE = _forms(
    {
        "T": """(«Bool» ? «T» | «T») ¦ Traced(«tag», «T») ¦ Either(«Bool», («T», «T»))
            ¦ (if «Bool» «block T» else «block T») ¦ («block T»)"""
    }
)["T"]

MEASUREMENTS = _forms(
    {
        "Result": """M(«Qubit») ¦ MResetZ(«Qubit») ¦ MResetX(«Qubit»)
            ¦ Measure([PauliX, PauliZ], [«Qubit», «Qubit»])""",
        "Bool": "(M(«Qubit») == One) ¦ (MResetZ(«Qubit») == Zero)",
        "Int": "(M(«Qubit») == One ? «Int» | «Int»)",
    }
)

GATES = _forms(
    {
        "Unit": """«Op»(«Qubit») ¦ «Op»(«Qubit») ¦ H(«Qubit») ¦ Ry(«Angle», «Qubit»)
            ¦ Rz(«Angle», «Qubit») ¦ CNOT(«Qubit», «Qubit») ¦ CCNOT(«Qubit», «Qubit», «Qubit»)
            ¦ SWAP(«Qubit», «Qubit») ¦ Rxx(«Angle», «Qubit», «Qubit») ¦ Adjoint «Op»(«Qubit»)
            ¦ Controlled «Op»(«Controls», «Qubit») ¦ Controlled Adjoint «Op»(«Controls», «Qubit»)
            ¦ Controlled Controlled «Op»([«Qubit»], («Controls», «Qubit»))
            ¦ Controlled Ryy(«Controls», («Angle», «Qubit», «Qubit»)) ¦ Ladder(«Qubit[]»)
            ¦ ApplyToEachCA(«Op», «Qubit[]») ¦ Twice(CNOT, («Qubit», «Qubit»))
            ¦ ApplyControlledOnInt(«Index», «Op», [«Qubit»], «Qubit»)
            ¦ Exp([PauliY, «Pauli»], «Angle», [«Qubit», «Qubit»]) ¦ ApplyQFT(«Qubit[]»)
            ¦ Twice(«operation», «Qubit»)"""
    }
)["Unit"]

UPDATES = _forms(
    {
        "Int": "+= «Int» ¦ *= «Int» ¦ ^^^= «Int» ¦ %= 7 ¦ <<<= «Index»",
        "Bool": "and= «Bool» ¦ or= «Bool»",
        "Double": "-= «Double» ¦ /= 2.0",
        "BigInt": "+= «BigInt»",
        "String": "+= «String»",
        "Int[]": "w/= «Index» <- «Int» ¦ [«Index»] = «Int» ¦ w/= 0..1 <- [«Int», «Int»]",
        "Int[][]": "w/= «Index» <- «Int[]» ¦ += [«Int[]»] ¦ [«Index»] = «Int[]»",
        "Record": "w/= Count <- «Int» ¦ w/= Items <- «Int[]»",
        "Tagged": "w/= Weight <- «Double»",
    }
)

COPIES = [
    "$",
    "$[...]",
    "[$, $][1]",
    "Either(true, ($, $))",
    "Record(0, $, true).Items",
    "($ + [])",
]

SPECIALIZATIONS = _forms(
    {
        "adjoint": "¦ adjoint self; ¦ adjoint invert; ¦ adjoint auto; ¦ adjoint ... «body»",
        "controlled": "¦ controlled distribute; ¦ controlled (cs, ...) «controlled body»",
        "both": """¦ ¦ controlled adjoint invert; ¦ controlled adjoint distribute;
            ¦ controlled adjoint self; ¦ controlled adjoint auto;
            ¦ controlled adjoint (cs, ...) «controlled body»""",
    }
)
