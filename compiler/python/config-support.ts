/** The Python that turns the generated dataclasses into YAML. */
export const CONFIG_SUPPORT = String.raw`from __future__ import annotations

import json
import math
import numbers
import os
import re
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import datetime, timedelta, timezone
from typing import Any, Iterable, Iterator, Mapping, Sequence, Union

from .._support import Enum


class _LeftOut:
    def __repr__(self) -> str:
        return "LEFT_OUT"


LEFT_OUT: Any = _LeftOut()
"""The value of a field that is not written, so that the kernel gives it its default."""


class ObjectConfig:
    """An object that a component creates."""


@dataclass
class Variant:
    _type: str = field(metadata={"key": "type"})
    _value: object = field(metadata={"key": "value"})


@dataclass
class Component:
    """An entry of load or build."""

    name: str
    group: int = LEFT_OUT
    freqHz: float = LEFT_OUT
    imports: Sequence[str] = LEFT_OUT
    thread: bool = LEFT_OUT
    wakeOnInput: bool = LEFT_OUT
    settings: object = field(default=LEFT_OUT, metadata={"inline": True})
    """Its other keys, as a dict or a dataclass."""
    objects: list[ObjectConfig] = field(default_factory=list, metadata={"unless_empty": True})


@dataclass
class Config:
    """A whole configuration. Its str() is the YAML."""

    include: Sequence[str] = LEFT_OUT
    kernel: object = LEFT_OUT
    """The kernel's settings, as a dict or a dataclass."""
    load: list[Component] = field(default_factory=list, metadata={"unless_empty": True})
    build: list[Component] = field(default_factory=list, metadata={"unless_empty": True})

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line in _lines(_plain(self, "config")))

    def write(self, path: Union[str, os.PathLike[str]]) -> None:
        """Writes the YAML to a file, which stays as it was if a value cannot be written."""
        content = str(self).encode()
        with open(path, "wb") as file:
            file.write(content)


def _entries(value: Any, place: str) -> Iterator[tuple[str, object]]:
    if isinstance(value, Mapping):
        yield from ((str(key), item) for key, item in value.items())
        return
    if not is_dataclass(value):
        raise TypeError(f"{place}: expected a dict or a dataclass, got {value!r}")
    for each in fields(value):
        item = getattr(value, each.name)
        if item is LEFT_OUT or (each.metadata.get("unless_empty") and not item):
            continue
        if each.metadata.get("inline"):
            yield from _entries(item, f"{place}.{each.name}")
        else:
            yield each.metadata.get("key", each.name), item


def _plain(value: Any, place: str) -> Any:
    """Dicts and lists, with each scalar as its YAML text."""
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, Enum):
        return _text(value.name)
    if isinstance(value, (str, os.PathLike)):
        return _text(os.fspath(value))
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        number = float(value)
        return repr(number) if math.isfinite(number) else _text(json.dumps(number))
    if isinstance(value, timedelta):
        return str(value // timedelta(microseconds=1) * 1000)
    if isinstance(value, datetime):
        return _text((value if value.tzinfo else value.replace(tzinfo=timezone.utc)).isoformat())
    if isinstance(value, Mapping) or (is_dataclass(value) and not isinstance(value, type)):
        entries: dict[str, object] = {}
        for key, item in _entries(value, place):
            if key in entries:
                raise ValueError(f"{place}: {key} is given twice")
            entries[key] = _plain(item, f"{place}.{key}")
        return entries
    if isinstance(value, Iterable):
        return [_plain(item, f"{place}[{index}]") for index, item in enumerate(value)]
    raise TypeError(f"{place}: {value!r} cannot be written to a configuration")


def _text(text: str) -> str:
    # The kernel would replace @env(...), and YAML allows only printable characters.
    quoted = json.dumps(text, ensure_ascii=False)
    return re.sub(r"@(?=env\()|[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]", lambda it: f"\\u{ord(it[0]):04x}", quoted)


def _lines(node: Any) -> Iterator[str]:
    if isinstance(node, str) or not node:
        yield str(node)
    elif _is_one_line(node):
        yield f"[{', '.join(node)}]"
    elif isinstance(node, list):
        for item in node:
            for index, line in enumerate(_lines(item)):
                yield f"{' ' if index else '-'} {line}"
    else:
        for key, item in node.items():
            name = key if re.fullmatch(r"(?!(?i:null|true|false)$)[A-Za-z_]\w*", key) else _text(key)
            if _is_one_line(item):
                yield f"{name}: {next(_lines(item))}"
            else:
                yield f"{name}:"
                yield from (f"  {line}" for line in _lines(item))


def _is_one_line(node: Any) -> bool:
    return isinstance(node, str) or not node or (isinstance(node, list) and all(isinstance(it, str) for it in node))`;
