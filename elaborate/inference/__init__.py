"""Step two: the type of everything in a callable, and every rule that a program can break.

Signatures are written out, so each callable is inferred on its own, in one walk over its body. The
table below gives the rule for each kind of node. A callable that passes can always be lowered.
"""

from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.inference import bindings, calls, control, operators, records, values
from qsharp_core.elaborate.inference.attributes import check_attributes
from qsharp_core.elaborate.inference.callables import infer_callable
from qsharp_core.elaborate.inference.context import Inference, Typing, TypingRule
from qsharp_core.elaborate.inference.signatures import Signatures
from qsharp_core.elaborate.scopes import Item
from qsharp_core.elaborate.syntax import tree

__all__ = ["Signatures", "Typing", "infer"]

_RULES: dict[type, TypingRule] = {
    tree.Literal: values.literal,
    tree.Interpolation: values.interpolation,
    tree.Hole: values.hole,
    tree.Path: values.path,
    tree.TypeApplication: values.type_application,
    tree.Tuple: values.tuple_,
    tree.Array: values.array,
    tree.SizedArray: values.sized_array,
    tree.DefaultArray: values.default_array,
    tree.Range: values.range_,
    tree.Index: values.index,
    tree.Update: values.update,
    tree.NewStruct: records.new_struct,
    tree.Field: records.field,
    tree.Unwrap: records.unwrap,
    tree.Unary: operators.unary,
    tree.Binary: operators.binary,
    tree.Call: calls.call,
    tree.FunctorApplication: calls.functor_application,
    tree.Lambda: calls.lambda_,
    tree.Let: bindings.let,
    tree.Use: bindings.use,
    **dict.fromkeys((tree.SingleQubit, tree.QubitArray, tree.QubitTuple), bindings.qubits),
    tree.Assign: bindings.assign,
    tree.AssignUpdate: bindings.assign_update,
    tree.Block: control.block,
    tree.ExpressionStatement: control.statement,
    **dict.fromkeys((tree.Callable, tree.Newtype, tree.Struct), control.item),
    **dict.fromkeys((tree.Open, tree.Import, tree.Export), control.item),
    tree.If: control.if_,
    tree.Conditional: control.conditional,
    tree.For: control.for_,
    tree.While: control.while_,
    tree.Repeat: control.repeat,
    tree.Conjugation: control.conjugation,
    tree.Parallel: control.parallel,
    tree.Return: control.return_,
    tree.Fail: control.fail,
    tree.Break: control.jump,
    tree.Continue: control.jump,
}


def infer(item: Item, signatures: Signatures, findings: Findings) -> Typing:
    """Check one declaration. That of a type has nothing to infer, and leaves an empty typing."""
    cx = Inference(item, signatures, _RULES)
    check_attributes(item, cx.scheme, findings)
    if isinstance(item.declaration, tree.Callable):
        infer_callable(cx, item.declaration)
    return cx.typing
