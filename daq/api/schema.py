"""The JSON Schemas of a result, and of a setup as its file is written."""

from msgspec import inspect as types

from daq.api.fields import alternatives, descriptions
from daq.results.result import Result, StandingResult
from daq.strict_json import Json

DIALECT = "https://json-schema.org/draft/2020-12/schema"
_SCALARS: dict[type[types.Type], Json] = {
    types.NoneType: {"type": "null"},
    types.BoolType: {"type": "boolean"},
    types.IntType: {"type": "integer"},
    types.FloatType: {"type": ["number", "null"]},  # what is not finite is written as null
    types.StrType: {"type": "string"},
}


def result_schema() -> Json:
    """The fields that only a campaign gives are not required. Unknown fields are allowed."""
    records: Json = {}
    _of_type(types.type_info(StandingResult), records)
    top = records.pop(StandingResult.__name__)
    top["required"] = [name for name in top["required"] if name in Result.__struct_fields__]
    top["description"] = Result.__doc__
    return {"$schema": DIALECT, "title": "pmm-daq result", **top, "$defs": records}


def _of_type(kind: types.Type, records: Json) -> Json:
    """The records that it refers to are added to `records`."""
    match kind:
        case types.StructType(cls=record):
            if record.__name__ not in records:
                records[record.__name__] = _of_record(kind, records)
            return {"$ref": f"#/$defs/{record.__name__}"}
        case types.UnionType() | types.CustomType():
            return {"anyOf": [_of_type(each, records) for each in alternatives(kind)]}
        case types.LiteralType():
            return {"enum": list(kind.values)}
        case types.DictType():
            return {"type": "object", "additionalProperties": _of_type(kind.value_type, records)}
        case types.CollectionType():
            return {"type": "array", "items": _of_type(kind.item_type, records)}
        case types.TupleType():
            items = [_of_type(each, records) for each in kind.item_types]
            return {"type": "array", "prefixItems": items, "minItems": len(items), "maxItems": len(items)}
    return dict(_SCALARS[type(kind)])


def _of_record(kind: types.StructType, records: Json) -> Json:
    described, properties = descriptions(kind.cls), {}
    for field in kind.fields:
        properties[field.encode_name] = schema = _of_type(field.type, records)
        if field.name in described:
            schema["description"] = described[field.name]
    required = [field.encode_name for field in kind.fields if field.required]
    about = {"description": kind.cls.__doc__} if kind.cls.__doc__ else {}
    return {**about, "type": "object", "properties": properties, "required": required}


def setup_schema() -> Json:
    """The setup's model, with the shorter forms that its file may use."""
    from daq.config.setup import Setup
    from daq.mechanics.manoeuvres import DERIVATIVES, INDICES

    schema = Setup.model_json_schema()
    top, tables, number = schema["properties"], schema["$defs"], {"type": "number"}
    channel, low_pass = tables["Channel"]["properties"], tables["Filter"]["properties"]

    tables["Measured"] = {"anyOf": [number, tables["Measured"]]}
    tables["ErrorLine"] = {"anyOf": [number | {"minimum": 0}, tables["ErrorLine"]]}
    channel["x"] = channel["y"] = {"$ref": "#/$defs/Measured"}
    channel["calibration"] = {"type": "string", "description": "The file of a calibration record."}
    any_case = "|".join(
        "".join(f"[{letter}{letter.upper()}]" for letter in name) for name in low_pass["type"]["enum"]
    )
    low_pass["type"] = {"anyOf": [low_pass["type"], {"type": "string", "pattern": f"^({any_case})$"}]}
    fit = {"type": "string", "description": "The file of a stored fit."}
    top["derivatives"] = {"anyOf": [_table(dict.fromkeys(DERIVATIVES, number)), fit]}
    top["free_running"] = _table(dict.fromkeys(INDICES, number))
    top["criteria"] = _criteria(tables)
    return {"$schema": DIALECT, **schema, "title": "pmm-daq setup"}


def _table(keys: Json) -> Json:
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _criteria(tables: Json) -> Json:
    """TOML reads [criteria.speed.mean] as nested tables, and [criteria."speed.mean"] as one."""
    from daq.criteria.registry import CRITERIA

    tables["Level"] = {
        "description": 'A number, a percentage such as "2 %", or false for no such level.',
        "anyOf": [
            {"type": "number", "minimum": 0},
            {"type": "string", "pattern": r"%\s*$"},
            {"const": False},
        ],
    }
    levels = {"warn": {"$ref": "#/$defs/Level"}, "fail": {"$ref": "#/$defs/Level"}}
    keys: Json = {}
    for criterion in CRITERIA:
        own: Json = {"enabled": {"type": "boolean"}, **levels}
        if len(criterion.limits) > 1:
            own |= {limit.name: _table(levels) for limit in criterion.limits}
        tables[criterion.id] = _table(own)
        keys[criterion.id] = {"$ref": f"#/$defs/{criterion.id}"}
        group, _, member = criterion.id.partition(".")
        if member:
            keys.setdefault(group, _table({}))["properties"][member] = keys[criterion.id]
    return _table(keys)
