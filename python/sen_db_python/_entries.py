"""Decodes the messages of chunks."""

from __future__ import annotations

import json
from typing import Any, Iterable, Iterator, NamedTuple

from sen import Duration
from sen._decode import Reader

from ._bytes import DECODING_ERRORS, Bytes
from ._cursors import Entry
from ._file import Chunk, RecordingFile
from ._payloads import Creation, Deletion, Event, Keyframe, PropertyChange, Snapshot
from ._types import Definition

COMMITS, KEYFRAMES, CHECKPOINTS = 1, 2, 3
_MESSAGE = 0x05
_CREATION, _DELETION, _EVENT = 1, 2, 3
_PROPERTIES_PER_MASK = 30


class RecordedClass:
    def __init__(self, text: str) -> None:
        given = json.loads(text)
        self.name: str = given["name"]
        self.definition = definition = Definition(given["types"])
        properties = definition.members(self.name, "properties")
        self.properties = [(member["name"], definition.reader(member["type"])) for member in properties]
        self.events = [
            (event["name"], [definition.reader(arg["type"]) for arg in event.get("args", [])])
            for event in definition.members(self.name, "events")
        ]


class RecordedObject(NamedTuple):
    type: RecordedClass
    id: int
    session: str
    bus: str
    name: str
    number: int


class EntryReader:
    """The classes and objects of a recording, and its entries."""

    def __init__(self, file: RecordingFile) -> None:
        self._file = file
        self.classes: dict[int, RecordedClass] = {}
        self.objects: dict[int, RecordedObject] = {}
        for chunk in file.chunks:
            self.classes.update(enumerate(map(RecordedClass, chunk.classes), chunk.first_class))
            for number, (class_number, object_id, bus, name) in enumerate(chunk.objects, chunk.first_object):
                if recorded := self.classes.get(class_number):
                    session, _, bus = bus.partition(".")
                    self.objects[number] = RecordedObject(recorded, object_id, session, bus, name, number)

    def entries(self, chunks: Iterable[Chunk], only: int | None = None) -> Iterator[Entry]:
        """The entries of chunks, or those of one object. After damage, a checkpoint tells the state as a keyframe."""
        needs_state = False
        for chunk in chunks:
            records = self._file.records(chunk)
            needs_state = needs_state or records is None
            try:
                for channel, time, commit_time, data in _messages(Bytes(records or b"")):
                    if channel == COMMITS:
                        yield from (Entry(time, payload, commit_time) for payload in self._commit(data, only))
                    elif only is None and (channel == KEYFRAMES or channel == CHECKPOINTS and needs_state):
                        needs_state = False
                        yield Entry(time, self._keyframe(data), commit_time)
            except DECODING_ERRORS as error:
                needs_state = True
                problem = f"a chunk does not decode ({error!r}); some of {chunk.entries} are missing"
                self._file.report(chunk.chunk_start, chunk.chunk_end, problem)

    def _commit(self, data: Bytes, only: int | None) -> Iterator[Any]:
        while not data.is_done:
            if number := data.number():
                payloads: list[Any] = list(_changes(self.objects[number], data))
            else:
                tag, number = data.number(), data.number()
                payloads = [_happening(tag, self.objects[number], data)]
            if only is None or only == number:
                yield from payloads

    def _keyframe(self, data: Bytes) -> Keyframe:
        snapshots = []
        while not data.is_done:
            snapshots.append(Snapshot(*_state(self.objects[data.number()], data)))
        return Keyframe(snapshots)


def _messages(records: Bytes) -> Iterator[tuple[int, Duration, Duration, Bytes]]:
    while not records.is_done:
        opcode, length = records.unpack("BQ")
        data = Bytes(records.take(length))
        if opcode == _MESSAGE:
            channel, time, commit_time = data.unpack("H20xqq")
            yield channel, Duration.fromNanoseconds(time), Duration.fromNanoseconds(commit_time), data


def _changes(recorded: RecordedObject, data: Bytes) -> Iterator[PropertyChange]:
    properties = recorded.type.properties
    for first in range(0, len(properties), _PROPERTIES_PER_MASK):
        bits = data.number()
        while bits:
            name, read = properties[first + (bits & -bits).bit_length() - 1]
            yield PropertyChange(recorded.id, name, _value(read, data), recorded.number)
            bits &= bits - 1


def _happening(tag: int, recorded: RecordedObject, data: Bytes) -> Any:
    if tag == _CREATION:
        return Creation(*_state(recorded, data))
    if tag == _DELETION:
        return Deletion(recorded.id, recorded.number)
    if tag != _EVENT:
        raise ValueError(f"unknown entry {tag}")
    name, readers = recorded.type.events[data.number()]
    return Event(recorded.id, name, [_value(read, data) for read in readers], recorded.number)


def _state(recorded: RecordedObject, data: Bytes) -> tuple[int, str, str, str, str, dict[str, Any], int]:
    values = {name: _value(read, data) for name, read in recorded.type.properties}
    return recorded.id, recorded.name, recorded.type.name, recorded.session, recorded.bus, values, recorded.number


def _value(read: Reader, data: Bytes) -> Any:
    value, data.at = read(data.data, data.at)
    return value
