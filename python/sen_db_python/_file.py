"""The file of a recording: its index, its guides and its chunks."""

from __future__ import annotations

import os
import warnings
import weakref
from datetime import datetime, timedelta
from typing import Iterator, NamedTuple
from zlib import crc32

from ._bytes import DECODING_ERRORS, Bytes
from ._lz4 import decompress

_VERSION = 1
_MAGIC = b"\x89MCAP0\r\n"
_GUIDE_MARK = b"SENGUIDE"
_ATTACHMENT, _ATTACHMENT_INDEX, _GUIDE = 0x09, 0x0A, 0x80
_RECORD_HEAD, _GUIDE_HEAD, _FOOTER = 9, 29, 29
_WINDOW = 1 << 18


class ArchiveError(RuntimeError):
    """An archive cannot be opened."""


class DamageWarning(UserWarning):
    """A part of an archive is missing or damaged. All the rest is read."""


class Chunk(NamedTuple):
    """The description of a chunk."""

    start: int
    chunk_start: int
    chunk_end: int
    end: int
    crc: int
    first_time: int
    last_time: int
    first_channel: int
    first_class: int
    classes: list[str]
    first_object: int
    #: The class, id, bus and name of each new object.
    objects: list[tuple[int, int, str, str]]
    object_index: bytes

    @property
    def entries(self) -> str:
        return f"the entries from {_time_text(self.first_time)} to {_time_text(self.last_time)}"

    def mentions(self, number: int) -> bool:
        """Whether its commits may concern an object."""
        if not self.object_index:
            return True
        runs, end = Bytes(self.object_index), 0
        for _ in range(runs.number()):
            start = end + runs.number()
            end = start + runs.number()
            if start <= number < end:
                return True
        return False


class RecordingFile:
    """A recording, as long as it was when it was opened."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._file = open(path, "rb")
        self.close = weakref.finalize(self, self._file.close)
        self._size = os.fstat(self._file.fileno()).st_size
        index = self._closing_index()
        self.is_finished = index is not None
        self.chunks = list(self._follow_guides() if index is None else self._descriptions(index))
        if not _MAGIC.startswith(self._read(0, len(_MAGIC))):
            self.report(0, len(_MAGIC), "the start of the file is damaged; no entry is missing")

    def records(self, chunk: Chunk) -> bytes | None:
        """The content of a chunk, unless it is lost."""
        stored = self._read(chunk.chunk_start, chunk.end)
        try:
            record = Bytes(stored, _RECORD_HEAD + 16)
            size, crc = record.unpack("QI")
            record.string()
            records = decompress(record.take(record.unpack("Q")[0]), size)
            if crc32(records) != crc:
                raise ValueError("its checksum is wrong")
        except DECODING_ERRORS:
            self.report(chunk.chunk_start, chunk.chunk_end, f"a chunk is damaged; {chunk.entries} are missing")
            return None
        if chunk.end <= self._size and crc32(stored) != chunk.crc:
            self.report(chunk.chunk_start, chunk.end, "the bytes around a chunk are damaged; no entry is missing")
        if not self._guide_at(chunk.start):
            self.report(chunk.start, chunk.chunk_start, "the guide to a chunk is damaged; no entry is missing")
        return records

    def report(self, start: int, end: int, problem: str) -> None:
        place = f"bytes {start} to {end - 1}" if end > start else f"byte {start}"
        warn_of_damage(f"{self.path}, {place}: {problem}", self.path)

    def _read(self, start: int, end: int) -> bytes:
        if not 0 <= start < self._size:
            return b""
        self._file.seek(start)
        return self._file.read(max(0, min(end, self._size) - start))

    def _closing_index(self) -> bytes | None:
        footer_end = self._size - len(_MAGIC)
        if self._read(footer_end, self._size) != _MAGIC:
            return None
        try:
            summary_start, _, crc = Bytes(self._read(footer_end - _FOOTER, footer_end), _RECORD_HEAD).unpack("QQI")
            opcode, _, start, length = Bytes(self._read(summary_start, summary_start + 25)).unpack("BQQQ")
            if opcode != _ATTACHMENT_INDEX or crc32(self._read(summary_start, footer_end - 4)) != crc:
                return None
            record = Bytes(self._read(start, start + length))
            if record.unpack("BQ16x") != (_ATTACHMENT, length - _RECORD_HEAD):
                return None
            record.string()
            record.string()
            index = record.take(record.unpack("Q")[0])
            return index if crc32(record.data[_RECORD_HEAD:record.at]) == record.unpack("I")[0] else None
        except DECODING_ERRORS:
            return None

    def _descriptions(self, index: bytes) -> Iterator[Chunk]:
        blocks = Bytes(index)
        if (version := blocks.number()) != _VERSION:
            raise ArchiveError(f"{self.path}: its format has version {version}, which needs a later release of sen-ts")
        while not blocks.is_done:
            fields = Bytes(blocks.block())
            yield Chunk._make([
                *fields.unpack("QQQQIqqB"),
                fields.number(),
                [fields.text() for _ in range(fields.number())],
                fields.number(),
                [(fields.number(), *fields.unpack("I"), fields.text(), fields.text()) for _ in range(fields.number())],
                fields.block(),
            ])

    def _follow_guides(self) -> Iterator[Chunk]:
        end = 0
        last = cut_off = None
        while guide := self._guide_at(end) or self._find_guide(end):
            start, guide_end, index = guide
            chunks = [chunk for chunk in self._descriptions(index) if chunk.start >= end]
            first = chunks[0].start if chunks else start
            is_head = end == 0 and (not chunks or chunks[0].first_object == 1)
            if first > end and not is_head:
                self.report(end, first, "these are damaged, and entries in them are missing")
            for chunk in chunks:
                if chunk.chunk_end > self._size:
                    cut_off = chunk
                else:
                    yield (last := chunk)
            end = max([guide_end, *(chunk.end for chunk in chunks)])
        has_footer = self._read(self._size - len(_MAGIC), self._size) == _MAGIC and self._size > _FOOTER
        if end == 0 and (has_footer or not _MAGIC.startswith(self._read(0, len(_MAGIC)))):
            raise ArchiveError(f"{self.path}: it was not written by the recorder of sen-ts")
        self._report_ending(min(end, self._size), cut_off, last)

    def _report_ending(self, end: int, cut_off: Chunk | None, last: Chunk | None) -> None:
        if cut_off:
            end, problem = cut_off.start, f"the file ends inside a chunk; {cut_off.entries} are missing, and any later"
        elif end > 0 and self._read(end, end + 1) == bytes([_ATTACHMENT]):
            problem = "the closing index is cut off or damaged; no entry is missing"
        else:
            missing = f"any entries after {_time_text(last.last_time)} are missing" if last else "it has no entries"
            problem = f"the recording is still running, or was not finished; {missing}"
        self.report(end, self._size, problem)

    def _guide_at(self, start: int) -> tuple[int, int, bytes] | None:
        head = self._read(start, start + _GUIDE_HEAD)
        if len(head) < _GUIDE_HEAD:
            return None
        opcode, length, mark, crc, offset = Bytes(head).unpack("BQ8sIQ")
        end = start + _RECORD_HEAD + length
        if (opcode, mark, offset) != (_GUIDE, _GUIDE_MARK, start) or end > self._size:
            return None
        index = self._read(start + _GUIDE_HEAD, end)
        return (start, end, index) if crc32(head[-8:] + index) == crc else None

    def _find_guide(self, after: int) -> tuple[int, int, bytes] | None:
        for start in range(after, self._size, _WINDOW):
            window = self._read(start + _RECORD_HEAD, start + _GUIDE_HEAD + _WINDOW)
            at = -1
            while (at := window.find(_GUIDE_MARK, at + 1)) >= 0:
                if guide := self._guide_at(start + at):
                    return guide
        return None


def warn_of_damage(message: str, path: str) -> None:
    # Line 0 of the archive, as a line of this module would tell its reader nothing.
    warnings.warn_explicit(message, DamageWarning, os.path.basename(path), 0, __package__)


def _time_text(nanoseconds: int) -> str:
    seconds, rest = divmod(nanoseconds, 10**9)
    return f"{(datetime(1970, 1, 1) + timedelta(seconds=seconds)).isoformat()}.{rest:09}Z"
