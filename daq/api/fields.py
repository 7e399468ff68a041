"""The records' fields, with the docstrings under them: the source of the schema and of the manual."""

import ast
import inspect
import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from msgspec import inspect as types

from daq.strict_json import Variant


@cache
def descriptions(record: type) -> dict[str, str]:
    """By attribute, with those that it inherits."""
    found: dict[str, str] = {}
    if not record.__module__.startswith("daq."):
        return found
    for base in reversed(record.__bases__):
        found |= descriptions(base)
    for pair in pairwise(_class_bodies(record.__module__)[record.__name__]):
        match pair:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                found[name] = " ".join(text.split())
    return found


@cache
def _class_bodies(module: str) -> dict[str, list[ast.stmt]]:
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {node.name: node.body for node in tree.body if isinstance(node, ast.ClassDef)}


def alternatives(kind: types.Type) -> Iterator[types.Type]:
    """The types that a field may have: those of a union or a variant, or else its only one."""
    match kind:
        case types.UnionType():
            for each in kind.types:
                yield from alternatives(each)
        case types.CustomType(cls=cls) if issubclass(cls, Variant):
            yield from map(types.type_info, cls.variants().values())
        case _:
            yield kind
