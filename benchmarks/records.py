"""How fast does each library read a stored result? `python -m benchmarks.records`."""

import json
import subprocess
import sys
import timeit
from collections.abc import Callable
from typing import Any

from msgspec import inspect
from pydantic import create_model

from benchmarks.trials import trial
from daq.results.result import Result
from daq.strict_json import decode, dumps

PLAIN = {inspect.FloatType: float, inspect.IntType: float, inspect.StrType: str, inspect.BoolType: bool}


def in_pydantic(kind: inspect.Type) -> Any:
    """The same type, with a pydantic model for each record."""
    match kind:
        case inspect.StructType():
            fields: dict[str, Any] = {each.name: (in_pydantic(each.type), None) for each in kind.fields}
            return create_model(kind.cls.__name__, **fields)
        case inspect.UnionType():
            return in_pydantic(kind.types[0]) | None
        case inspect.ListType():
            return list.__class_getitem__(in_pydantic(kind.item_type))
        case inspect.DictType():
            return dict.__class_getitem__((str, in_pydantic(kind.value_type)))
    return PLAIN.get(type(kind), Any)


def seconds(work: Callable[[], object], number: int) -> float:
    return min(timeit.repeat(work, number=number, repeat=5)) / number


def importing(code: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, "-c", code], check=True), 1)


def main() -> None:
    [result] = trial("plain", 1).results()
    text, model = dumps(result, indent=True).encode(), in_pydantic(inspect.type_info(Result))
    own = seconds(lambda: decode(text, Result), 200)
    print(f"pydantic takes {seconds(lambda: model.model_validate_json(text), 200) / own:.1f} times as long")
    print(f"json, untyped, takes {seconds(lambda: json.loads(text), 200) / own:.1f} times as long")
    bare = importing("pass")
    ratio = (importing("from pydantic import BaseModel") - bare) / (importing("import msgspec") - bare)
    print(f"pydantic takes {ratio:.1f} times as long to import")


if __name__ == "__main__":
    main()
