"""Reads the forms under "Notation" in docs/archive-format.md."""

from __future__ import annotations

import struct
from typing import Any

from sen._decode import read_varint

#: What bytes that make no sense can raise.
DECODING_ERRORS = (ValueError, LookupError, OverflowError, MemoryError, RecursionError, struct.error)


class Bytes:
    """Some bytes, and a place in them."""

    def __init__(self, data: bytes, at: int = 0) -> None:
        self.data = data
        self.at = at

    @property
    def is_done(self) -> bool:
        return self.at >= len(self.data)

    def unpack(self, form: str) -> tuple[Any, ...]:
        return struct.unpack("<" + form, self.take(struct.calcsize("<" + form)))

    def take(self, length: int) -> bytes:
        if self.at + length > len(self.data):
            raise ValueError("the bytes end too early")
        self.at += length
        return self.data[self.at - length:self.at]

    def number(self) -> int:
        value, self.at = read_varint(self.data, self.at)
        return value

    def block(self) -> bytes:
        return self.take(self.number())

    def text(self) -> str:
        return self.block().decode()

    def string(self) -> bytes:
        return self.take(self.unpack("I")[0])
