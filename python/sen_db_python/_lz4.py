"""Decompresses an LZ4 frame, as docs/archive-format.md describes it."""

from __future__ import annotations

_MAGIC = b"\x04\x22\x4d\x18"
_HAS_SIZE, _HAS_BLOCK_CHECKSUMS, _IS_STORED = 0x08, 0x10, 1 << 31


def decompress(frame: bytes, size: int) -> bytes:
    """Raises ValueError or IndexError unless the frame holds exactly `size` bytes."""
    if frame[:4] != _MAGIC:
        raise ValueError("this is no LZ4 frame")
    flags = frame[4]
    at = 15 if flags & _HAS_SIZE else 7
    out = bytearray()
    while word := int.from_bytes(frame[at:at + 4], "little"):
        block = frame[at + 4:at + 4 + word % _IS_STORED]
        if word & _IS_STORED:
            out += block
        else:
            _expand(block, out)
        at += 4 + len(block) + (4 if flags & _HAS_BLOCK_CHECKSUMS else 0)
    if len(out) != size:
        raise ValueError("the frame has another size")
    return bytes(out)


def _expand(block: bytes, out: bytearray) -> None:
    at, end = 0, len(block)
    while True:
        token = block[at]
        count, at = (token >> 4, at + 1) if token < 0xF0 else _extended(block, at + 1)
        out += block[at:at + count]
        at += count
        if at >= end:
            return
        distance = block[at] | block[at + 1] << 8
        count, at = (token & 15, at + 2) if token & 15 < 15 else _extended(block, at + 2)
        count += 4
        if count < distance:
            out += out[-distance:count - distance]
        elif distance == 0:
            raise ValueError("a match has no distance")
        else:
            out += (out[-distance:] * (count // distance + 1))[:count]


def _extended(block: bytes, at: int) -> tuple[int, int]:
    count = 15
    while block[at] == 255:
        count += 255
        at += 1
    return count + block[at], at + 1
