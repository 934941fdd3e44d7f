"""Turns Python's values into the JSON form. Node checks them, and words every refusal."""

from __future__ import annotations

import dataclasses
import enum
import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta, timezone
from typing import Any

from ._decode import Type, Types
from ._errors import InvalidValue
from ._values import Enum, VariantTag, nanoseconds_of

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_MOST_LEVELS = 64
_MOST_EXACT = 2**53 - 1
_UNKNOWN: Type = {"kind": "", "name": ""}
_FLOAT_LIMITS = {"f32": 3.4e38, "f64": 1.7e308}
_INTEGER_RANGES = {
    "u8": (0, 2**8 - 1), "u16": (0, 2**16 - 1), "u32": (0, 2**32 - 1), "u64": (0, _MOST_EXACT),
    "i8": (-2**7, 2**7 - 1), "i16": (-2**15, 2**15 - 1), "i32": (-2**31, 2**31 - 1), "i64": (-_MOST_EXACT, _MOST_EXACT),
}


def surely_fits(types: Types, described: Type, value: Any) -> bool:
    """Whether a value is so plainly right that nobody needs to wait for Node's check."""
    kind = described["kind"]
    if kind == "struct":
        fields = described["fields"]
        return (
            type(value) is dict
            and len(value) == len(fields)
            and all(surely_fits(types, types.by_id[field], value.get(name)) for name, field in fields)
        )
    if kind not in ("primitive", "quantity") or "min" in described or "max" in described:
        return False
    storage = described["storage"]
    if storage in _FLOAT_LIMITS:
        return type(value) in (float, int) and bool(abs(value) <= _FLOAT_LIMITS[storage])
    if storage in _INTEGER_RANGES:
        least, most = _INTEGER_RANGES[storage]
        return type(value) is int and least <= value <= most
    return storage == "bool" and type(value) is bool


def to_json(types: Types, described: Type, value: Any, place: str, level: int = 0) -> Any:
    """Gives a copy in the JSON form. The type only tells what a time means; what does not fit is passed on."""
    if isinstance(value, (Enum, VariantTag)):
        return value.name
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, int):
        return value if abs(value) <= _MOST_EXACT else str(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else {"inf": "Infinity", "-inf": "-Infinity"}.get(str(value), "NaN")
    if level > 2 * _MOST_LEVELS:
        raise InvalidValue("invalid-value", f"{place.split('.')[0]}: nested more than {_MOST_LEVELS} levels deep")
    if described["kind"] == "optional":
        return to_json(types, types.by_id[described["element"]], value, place, level + 1)
    if isinstance(value, datetime):
        return str(nanoseconds_of(value.astimezone(timezone.utc) - _EPOCH))
    if isinstance(value, timedelta):
        return f"{nanoseconds_of(value)}{'' if described['name'] == 'TimeStamp' else ' ns'}"
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        parts = _parts_of(types, described, value)
        return {
            str(key): to_json(types, parts.get(key, _UNKNOWN), part, f"{place}.{key}", level + 1)
            for key, part in value.items()
        }
    if isinstance(value, (bytes, bytearray)):
        return list(value)
    if isinstance(value, Sequence):
        element = types.by_id.get(described.get("element", -1), _UNKNOWN)
        return [to_json(types, element, item, f"{place}[{at}]", level + 1) for at, item in enumerate(value)]
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars.
        return to_json(types, described, value.tolist(), place, level + 1)
    wanted = described["name"] or "a value of Sen"
    raise InvalidValue("invalid-value", f"{place}: expected {wanted}, got an object of {type(value).__name__}")


def _parts_of(types: Types, described: Type, value: Mapping[Any, Any]) -> dict[str, Type]:
    fields = [(name, types.by_id[field]) for name, field in described.get("fields", ())]
    if described["kind"] != "variant":
        return dict(fields)
    tag = value.get("type")
    for matches in (
        (held for name, held in fields if name == getattr(tag, "name", tag)),
        (held for _, held in fields if tag in (held["name"], held["name"].split(".")[-1])),
        (held for at, (_, held) in enumerate(fields) if tag in (at, str(at))),
    ):
        for held in matches:
            return {"value": held}
    return {}
