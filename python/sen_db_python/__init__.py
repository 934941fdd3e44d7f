"""Reads the archives of sen-ts, with the standard library alone. docs/recording.md is its manual."""

from ._cursors import AnnotationCursor, DataCursor, Entry
from ._file import ArchiveError, DamageWarning
from ._input import Input, KeyframeIndex, ObjectIndexDef, Summary
from ._payloads import Annotation, Creation, Deletion, End, Event, Keyframe, PropertyChange, Snapshot
from ._specs import TypeRegistry

__all__ = [
    "Annotation", "AnnotationCursor", "ArchiveError", "Creation", "DamageWarning", "DataCursor", "Deletion", "End",
    "Entry", "Event", "Input", "Keyframe", "KeyframeIndex", "ObjectIndexDef", "PropertyChange", "Snapshot", "Summary",
    "TypeRegistry",
]

# Tracebacks then show the public names.
for _public in (ArchiveError, DamageWarning):
    _public.__module__ = __name__
