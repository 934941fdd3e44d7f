"""What the entries of an archive hold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class PropertyChange:
    objectId: int
    name: str
    value: Any
    indexId: int


@dataclass(frozen=True)
class Event:
    objectId: int
    name: str
    args: list[Any]
    indexId: int


@dataclass(frozen=True)
class Deletion:
    objectId: int
    indexId: int


@dataclass(frozen=True)
class _ObjectState:
    objectId: int
    name: str
    className: str
    sessionName: str
    busName: str
    _values: dict[str, Any]
    indexId: int

    @property
    def id(self) -> int:
        return self.objectId

    @property
    def propertyNames(self) -> list[str]:
        return list(self._values)

    def __getitem__(self, name: str) -> Any:
        """A property, also one whose name an attribute has taken."""
        return self._values[name]

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["_values"][name]
        except KeyError:
            raise AttributeError(f"{self.__dict__.get('className')} has no property {name}") from None


class Snapshot(_ObjectState):
    """An object in a keyframe. Its properties are attributes."""


class Creation(_ObjectState):
    """An object that came, or was there when the recording began. Its properties are attributes."""


@dataclass(frozen=True)
class Keyframe:
    snapshots: list[Snapshot]


@dataclass(frozen=True)
class Annotation:
    type: str
    value: Any


@dataclass(frozen=True)
class End:
    """The payload after the last entry."""
