"""Steps through entries."""

from __future__ import annotations

from typing import Any, Iterator, NamedTuple

from sen import Duration

from ._payloads import End


class Entry(NamedTuple):
    """`time` never decreases, and `commitTime` is what the publisher's clock said. Both count from 1970."""

    time: Duration
    payload: Any
    commitTime: Duration


class _Cursor:
    def __init__(self, entries: Iterator[Entry], time: Duration) -> None:
        self._entries = entries
        self.entry = Entry(time, None, time)

    @property
    def atStart(self) -> bool:
        return self.entry.payload is None

    @property
    def atEnd(self) -> bool:
        return type(self.entry.payload) is End

    def advance(self) -> None:
        self.entry = next(self._entries, Entry(self.entry.time, End(), self.entry.commitTime))

    def __iter__(self) -> Iterator[Entry]:
        """Advances to the end, and gives each entry on the way."""
        self.advance()
        while not self.atEnd:
            yield self.entry
            self.advance()


class DataCursor(_Cursor):
    """A place in a recording. It starts before the first entry."""


class AnnotationCursor(_Cursor):
    """A place among annotations. It starts before the first."""
