"""Names of the classic library whose signature changed from one release to another.

Until QDK 0.19 one wrote `ApplyIf(op, bit, target)`, and from then on `ApplyIf(bit, op, target)`. A
loose file does not say which release it is for, and one project may refer to another that is older.
So each declaration gets the latest form of a name, unless the earlier one fits its types better.
"""

from functools import cache

from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.inference import Signatures, infer
from qsharp_core.elaborate.scopes import Item, Resolution, library, resolve
from qsharp_core.elaborate.syntax import tree


def choose_signatures(item: Item, resolution: Resolution) -> None:
    """Point the paths of `resolution` at the earlier form of each name that `item` uses so."""
    if not item.classic:
        return
    classic = library.classic(item.scope.globals.profile)
    earlier_forms = {classic.items[name]: each for name, each in classic.earlier.items()}
    mentions: dict[Item, list[tree.Node]] = {}
    for path, symbol in resolution.symbols.items():
        if isinstance(symbol, Item) and symbol in earlier_forms:
            mentions.setdefault(symbol, []).append(path)
    fewest = _count_errors(item, resolution) if mentions else 0
    for latest, paths in mentions.items():
        if not fewest:
            break
        trial = Resolution(resolution.symbols | dict.fromkeys(paths, earlier_forms[latest]))
        if (count := _count_errors(item, trial)) < fewest:
            fewest, resolution.symbols = count, trial.symbols


def _count_errors(item: Item, resolution: Resolution) -> int:
    """Infer on the side, since an error that the real `Signatures` met would not be met again."""
    findings = Findings()

    @cache
    def resolved(each: Item) -> Resolution:
        return resolution if each is item else resolve(each, findings)

    infer(item, Signatures(resolved, findings.errors, item.scope.globals.profile), findings)
    return len(findings.errors)
