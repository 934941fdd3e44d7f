"""An open archive."""

from __future__ import annotations

import os
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from sen import Duration
from sen._values import nanoseconds_of

from ._annotations import read_annotations
from ._cursors import AnnotationCursor, DataCursor
from ._entries import KEYFRAMES, EntryReader
from ._file import ArchiveError, RecordingFile
from ._specs import TypeRegistry

_RECORDING_FILE, _ANNOTATIONS_FILE = "recording.mcap", "annotations.txt"


class Summary(NamedTuple):
    firstTime: Duration
    lastTime: Duration
    keyframeCount: int
    objectCount: int
    typeCount: int
    annotationCount: int
    indexedObjectCount: int


class KeyframeIndex(NamedTuple):
    offset: int
    time: Duration


class ObjectIndexDef(NamedTuple):
    objectId: int
    name: str
    session: str
    bus: str
    indexId: int
    type: str


class Input:
    """The archive in a folder, also one that is unfinished or damaged. What is lost is told by a `DamageWarning`."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        folder = _folder_of(Path(path))
        self._file = RecordingFile(str(folder / _RECORDING_FILE))
        self._reader = EntryReader(self._file)
        self._annotations = read_annotations(folder / _ANNOTATIONS_FILE)
        chunks, object_count = self._file.chunks, len(self._reader.objects)
        #: False if the recorder is still at it or never ended it.
        self.finished = self._file.is_finished
        self.summary = Summary(
            firstTime=Duration.fromNanoseconds(chunks[0].first_time if chunks else 0),
            lastTime=Duration.fromNanoseconds(chunks[-1].last_time if chunks else 0),
            keyframeCount=len(self.getAllKeyframeIndexes()),
            objectCount=object_count,
            typeCount=len(self.getTypes()),
            annotationCount=len(self._annotations),
            indexedObjectCount=object_count if chunks and chunks[0].object_index else 0,
        )

    def begin(self) -> DataCursor:
        return DataCursor(self._reader.entries(self._file.chunks), self.summary.firstTime)

    def at(self, index: KeyframeIndex) -> DataCursor:
        """A cursor whose first entry is that keyframe."""
        chunks = [chunk for chunk in self._file.chunks if chunk.chunk_start >= index.offset]
        return DataCursor(self._reader.entries(chunks), index.time)

    def makeCursor(self, index: ObjectIndexDef) -> DataCursor:
        """A cursor over the entries of one object."""
        chunks = (chunk for chunk in self._file.chunks if chunk.mentions(index.indexId))
        return DataCursor(self._reader.entries(chunks, index.indexId), self.summary.firstTime)

    def annotationsBegin(self) -> AnnotationCursor:
        return AnnotationCursor(iter(self._annotations), self.summary.firstTime)

    def getAllKeyframeIndexes(self) -> list[KeyframeIndex]:
        chunks = [chunk for chunk in self._file.chunks if chunk.first_channel == KEYFRAMES]
        return [KeyframeIndex(chunk.chunk_start, Duration.fromNanoseconds(chunk.first_time)) for chunk in chunks]

    def getKeyframeIndex(self, time: timedelta) -> KeyframeIndex | None:
        """The keyframe nearest to a time since 1970, if there is any."""
        indexes, wanted = self.getAllKeyframeIndexes(), nanoseconds_of(time)
        indexes.sort(key=lambda index: abs(index.time.nanoseconds - wanted))
        return indexes[0] if indexes else None

    def getObjectIndexDefinitions(self) -> list[ObjectIndexDef]:
        """All objects, as `makeCursor` serves those without an index too."""
        return [
            ObjectIndexDef(each.id, each.name, each.session, each.bus, number, each.type.name)
            for number, each in self._reader.objects.items()
        ]

    def getTypes(self) -> TypeRegistry:
        return TypeRegistry(recorded.definition for recorded in self._reader.classes.values())

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Input:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _folder_of(path: Path) -> Path:
    if not path.exists():
        raise ArchiveError(f"{path}: there is no such archive")
    folder = path.parent if path.name == _RECORDING_FILE and path.is_file() else path
    if not (folder / _RECORDING_FILE).is_file():
        expected = f"expected an archive of sen-ts, which is a folder with a {_RECORDING_FILE}"
        raise ArchiveError(f"{path}: {expected}. Archives of the original Sen cannot be read")
    return folder
