"""Step three: from a well-typed callable to λQ#.

Each module here removes one derived form, and opens with the rewriting that it does. The tables
below give the rule for each kind of node. Lowering finds no errors: inference has found them all.
"""

from qsharp_core import terms as t
from qsharp_core.elaborate.derived import (
    allocation,
    assignment,
    blocks,
    callables,
    calls,
    conditionals,
    conjugation,
    interpolation,
    loops,
    operators,
    patterns,
    records,
    slices,
    values,
)
from qsharp_core.elaborate.derived.context import Lowering, ProgramInfo, Rules
from qsharp_core.elaborate.derived.erasure import Eraser
from qsharp_core.elaborate.inference import Typing
from qsharp_core.elaborate.scopes import Item
from qsharp_core.elaborate.syntax import tree

__all__ = ["Eraser", "lower"]

_RULES = Rules(
    expressions={
        tree.Literal: values.literal,
        tree.Path: values.path,
        tree.TypeApplication: values.type_application,
        tree.Tuple: values.tuple_,
        tree.Array: values.array,
        tree.SizedArray: values.sized_array,
        tree.DefaultArray: values.default_array,
        tree.Interpolation: interpolation.interpolation,
        tree.NewStruct: records.new_struct,
        tree.Field: records.field,
        tree.Unwrap: records.unwrap,
        tree.Range: slices.range_,
        tree.Index: slices.index,
        tree.Update: slices.update,
        tree.Unary: operators.unary,
        tree.Binary: operators.binary,
        tree.FunctorApplication: calls.functor_application,
        tree.Lambda: callables.lambda_,
    },
    commands={
        tree.Call: calls.call,
        tree.Let: patterns.let,
        tree.Use: allocation.use,
        tree.Assign: assignment.assign,
        tree.AssignUpdate: assignment.assign_update,
        tree.If: conditionals.if_,
        tree.Conditional: conditionals.conditional,
        tree.For: loops.for_,
        tree.While: loops.while_,
        tree.Repeat: loops.repeat,
        tree.Break: loops.break_,
        tree.Continue: loops.continue_,
        tree.Conjugation: conjugation.conjugation,
        tree.Block: blocks.block,
        tree.ExpressionStatement: blocks.statement,
        tree.Parallel: blocks.parallel,
        tree.Return: blocks.return_,
        tree.Fail: blocks.fail,
        **dict.fromkeys((tree.Callable, tree.Newtype, tree.Struct), blocks.item),
        **dict.fromkeys((tree.Open, tree.Import, tree.Export), blocks.item),
    },
)


def lower(item: Item, typing: Typing, program: ProgramInfo) -> t.Lam | t.Specialized:
    declaration = item.declaration
    assert isinstance(declaration, tree.Callable)
    cx = Lowering(item, typing, program, _RULES)
    return callables.declared(cx, declaration, program.definition(item).type)
