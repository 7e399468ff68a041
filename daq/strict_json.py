"""Typed records, and the JSON that they become at the edges: in storage, on the bus and on the command line.

Every parser reads that JSON: it is ASCII, and NaN and infinity become null.
"""

import codecs
import json
import math
from typing import TYPE_CHECKING, Any, Self, TypeVar, dataclass_transform

import msgspec

if TYPE_CHECKING:
    from msgspec.inspect import Type

Json = dict[str, Any]
T = TypeVar("T")


class _Frozen(msgspec.StructMeta):
    def __new__(cls, name: str, bases: tuple[type, ...], namespace: Json, **options: Any) -> Any:
        options.update(frozen=True, kw_only=True)
        return super().__new__(cls, name, bases, namespace, **options)


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(msgspec.field,))
class Document(msgspec.Struct, metaclass=_Frozen, frozen=True):
    """A record that leaves the process. Its attributes are the JSON's fields; unknown ones are ignored."""

    def to_json(self) -> Json:
        """The dict that a command prints for it."""
        return dict(loads(_encoded(self)))

    def replace(self, **changes: Any) -> Self:
        return msgspec.structs.replace(self, **changes)

    def fields(self) -> Json:
        """Its attributes by name, to make a fuller record from."""
        return msgspec.structs.asdict(self)

    @classmethod
    def like(cls, other: "Document", **changes: Any) -> Self:
        """With the fields that it shares with another record."""
        shared = {name: each for name, each in other.fields().items() if name in cls.__struct_fields__}
        return cls(**shared | changes)

    def normalised(self) -> Self:
        """As it will be read back: with Python's numbers for numpy's, and None for NaN."""
        return decode(_encoded(self), type(self))


class Variant:
    """The common base of several documents that one field may hold, and that no tag tells apart."""

    __slots__ = ()

    @classmethod
    def variants(cls) -> dict[str, type[Document]]:
        """Each document, under a field that it has and those after it lack."""
        raise NotImplementedError


def dumps(value: Any, indent: bool = False) -> str:
    encoded = _encoded(value)
    text = encoded.decode()
    if indent:
        try:
            text = msgspec.json.format(text, indent=2)
        except msgspec.DecodeError:  # a file name that is no Unicode
            text = json.dumps(json.loads(text), indent=2)
    return text if text.isascii() else text.encode("ascii", "json").decode()


def loads(text: bytes | str) -> Any:
    """Untyped, for what has no record. Raises ValueError."""
    try:
        return msgspec.json.decode(text)
    except ValueError:
        return json.loads(text)


def decode(text: bytes | str, kind: type[T]) -> T:
    """Raises ValueError, which names the field that is wrong or missing."""
    try:
        return msgspec.json.decode(text, type=kind, dec_hook=_variant)
    except ValueError:
        return convert(loads(text), kind)


def convert(value: Any, kind: type[T]) -> T:
    """The same from JSON that has been parsed already."""
    try:
        return msgspec.convert(value, kind, dec_hook=_variant)
    except msgspec.ValidationError:
        from msgspec.inspect import type_info

        return msgspec.convert(_with_nans(value, type_info(kind)), kind, dec_hook=_variant)


def _variant(kind: type, value: Any) -> Any:
    if not (issubclass(kind, Variant) and isinstance(value, dict)):
        raise TypeError(f"Expected `object`, got `{type(value).__name__}`")
    for key, document in kind.variants().items():
        if key in value:
            return convert(value, document)
    raise ValueError(f"Object missing required field `{key}`")


def _with_nans(value: Any, kind: "Type") -> Any:
    """A number that is always given, but was not finite, was written as null."""
    from msgspec import inspect

    match kind, value:
        case inspect.FloatType(), None:
            return math.nan
        case inspect.StructType(fields=fields), dict():
            known = (each for each in fields if each.encode_name in value)
            return value | {
                each.encode_name: _with_nans(value[each.encode_name], each.type) for each in known
            }
        case inspect.DictType(value_type=inner), dict():
            return {key: _with_nans(each, inner) for key, each in value.items()}
        case inspect.CollectionType(item_type=inner), list():
            return [_with_nans(each, inner) for each in value]
        case inspect.UnionType(types=types), dict() | list():
            return _with_nans(value, types[0])
    return value


def _encoded(value: Any) -> bytes:
    try:
        return msgspec.json.encode(value, enc_hook=_listed)
    except UnicodeEncodeError:  # a file name that is no Unicode
        return json.dumps(_finite(msgspec.to_builtins(value, enc_hook=_listed)), allow_nan=False).encode()


def _listed(value: Any) -> Any:
    """numpy's arrays and numbers."""
    return value.tolist()


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _escaped(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error("json", _escaped)


def plain(value: Any) -> Any:
    """The value with numpy types and tuples turned into JSON's own."""
    return loads(_encoded(value))
