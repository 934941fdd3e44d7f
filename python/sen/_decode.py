"""Reads values in their binary form, which docs/wire-protocol.md describes."""

from __future__ import annotations

import struct
from typing import Any, Callable, Dict, Tuple

from ._values import Duration, Enum, VariantTag, enum_class

#: A type as components/py/type-table.ts describes it.
Type = Dict[str, Any]
#: Gives the value at an offset, and the offset after it.
Reader = Callable[[bytes, int], Tuple[Any, int]]

_FORMATS = {
    "bool": "?", "u8": "B", "i8": "b", "u16": "H", "i16": "h", "u32": "I", "i32": "i", "u64": "Q", "i64": "q",
    "f32": "f", "f64": "d", "Duration": "q", "TimeStamp": "q",
}


class Types:
    """The types that Node has told of, by number."""

    def __init__(self) -> None:
        self.by_id: dict[int, Type] = {}
        self._readers: dict[int, Reader] = {}
        self._enums: dict[int, tuple[type[Enum], dict[int, Enum]]] = {}

    def enum(self, type_id: int) -> tuple[type[Enum], dict[int, Enum]]:
        if type_id not in self._enums:
            described = self.by_id[type_id]
            self._enums[type_id] = enum_class(described["name"], described["enumerators"])
        return self._enums[type_id]

    def reader(self, type_id: int) -> Reader:
        readers = self._readers
        if type_id not in readers:
            readers[type_id] = lambda data, at: readers[type_id](data, at)  # For a type that contains itself.
            readers[type_id] = self._build(self.by_id[type_id])
        return readers[type_id]

    def _build(self, described: Type) -> Reader:
        kind = described["kind"]
        if kind == "struct":
            return self._struct(described)
        if kind == "variant":
            return _padded(self._variant(described), described)
        if kind == "optional":
            return _padded(_optional(self.reader(described["element"])), described)
        if kind in ("sequence", "array"):
            return self._list(described)
        if described["storage"] == "string":
            return _read_string
        unpack, size = struct.Struct("<" + _FORMATS[described["storage"]]).unpack_from, described["size"]
        if _plain_format(described):
            return lambda data, at: (unpack(data, at)[0], at + size)
        convert = self.enum(described["id"])[1].__getitem__ if kind == "enum" else Duration.fromNanoseconds
        return lambda data, at: (convert(unpack(data, at)[0]), at + size)

    def _struct(self, described: Type) -> Reader:
        names = [name for name, _ in described["fields"]]
        formats = [_plain_format(self.by_id[field]) for _, field in described["fields"]]
        if all(formats):
            packed = struct.Struct("<" + ("".join(formats) or "x"))
            unpack, size = packed.unpack_from, packed.size
            return lambda data, at: (dict(zip(names, unpack(data, at))), at + size)
        fields = [(name, self.reader(field)) for name, field in described["fields"]]

        def read(data: bytes, at: int) -> tuple[Any, int]:
            value = {}
            for name, read_field in fields:
                value[name], at = read_field(data, at)
            return value, at

        return read

    def _variant(self, described: Type) -> Reader:
        choices = [
            (VariantTag(at, name, self.by_id[held].get("name", name)), self.reader(held))
            for at, (name, held) in enumerate(described["fields"])
        ]
        width = 2 if len(choices) > 256 else 1

        def read(data: bytes, at: int) -> tuple[Any, int]:
            tag, read_held = choices[int.from_bytes(data[at:at + width], "little")]
            value, at = read_held(data, at + width)
            return {"type": tag, "value": value}, at

        return read

    def _list(self, described: Type) -> Reader:
        length: int = described.get("length", -1)
        element = self.by_id[described["element"]]
        plain, read_item, item_size = _plain_format(element), self.reader(element["id"]), element.get("size", 0)

        def read(data: bytes, at: int) -> tuple[Any, int]:
            count, at = read_varint(data, at) if length < 0 else (length, at)
            if plain:
                return list(struct.unpack_from(f"<{count}{plain}", data, at)), at + count * item_size
            items = []
            for _ in range(count):
                item, at = read_item(data, at)
                items.append(item)
            return items, at

        return read


def _plain_format(described: Type) -> str:
    """The format with which `struct` gives the very value, if there is one."""
    storage = described.get("storage", "")
    return "" if described["kind"] == "enum" or storage in ("Duration", "TimeStamp") else _FORMATS.get(storage, "")


def _padded(read: Reader, described: Type) -> Reader:
    size: int = described.get("size", 0)
    return read if size == 0 else lambda data, at: (read(data, at)[0], at + size)


def _optional(read: Reader) -> Reader:
    return lambda data, at: read(data, at + 1) if data[at] else (None, at + 1)


def read_varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while data[at] > 0x7F:
        value |= (data[at] & 0x7F) << shift
        shift += 7
        at += 1
    return value | data[at] << shift, at + 1


def _read_string(data: bytes, at: int) -> tuple[Any, int]:
    length, at = read_varint(data, at)
    return data[at:at + length].decode("utf-8", "replace"), at + length
