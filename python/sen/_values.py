"""The Python classes of values that have no exact built-in equivalent."""

from __future__ import annotations

from datetime import timedelta
from typing import Any, Iterable


class Duration(timedelta):
    """A Duration, or a TimeStamp as the time since 1970, that keeps its nanoseconds."""

    __slots__ = ("_rest",)
    _rest: int

    @classmethod
    def fromNanoseconds(cls, nanoseconds: int) -> Duration:
        microseconds, rest = divmod(nanoseconds, 1000)
        duration = cls(0, 0, microseconds)
        duration._rest = rest
        return duration

    @property
    def nanoseconds(self) -> int:
        """The whole length. Comparisons are those of timedelta, and so end at microseconds."""
        return ((self.days * 86400 + self.seconds) * 10**6 + self.microseconds) * 1000 + getattr(self, "_rest", 0)

    def __add__(self, other: timedelta) -> Duration:
        if not isinstance(other, timedelta):
            return NotImplemented
        return Duration.fromNanoseconds(self.nanoseconds + nanoseconds_of(other))

    __radd__ = __add__

    def __sub__(self, other: timedelta) -> Duration:
        if not isinstance(other, timedelta):
            return NotImplemented
        return Duration.fromNanoseconds(self.nanoseconds - nanoseconds_of(other))

    def __rsub__(self, other: timedelta) -> Duration:
        if not isinstance(other, timedelta):
            return NotImplemented
        return Duration.fromNanoseconds(nanoseconds_of(other) - self.nanoseconds)

    def __neg__(self) -> Duration:
        return Duration.fromNanoseconds(-self.nanoseconds)

    def __repr__(self) -> str:
        return f"sen.Duration.fromNanoseconds({self.nanoseconds})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Duration.fromNanoseconds, (self.nanoseconds,)


def nanoseconds_of(time: timedelta) -> int:
    if isinstance(time, Duration):
        return time.nanoseconds
    # pandas.Timedelta has the part below a microsecond under this name.
    rest: int = getattr(time, "nanoseconds", 0)
    return ((time.days * 86400 + time.seconds) * 10**6 + time.microseconds) * 1000 + rest


class Enum(int):
    """The value of an enum: its number, which also equals its name."""

    name: str

    def __new__(cls, key: int, name: str) -> Enum:
        value = super().__new__(cls, key)
        value.name = name
        return value

    def __eq__(self, other: object) -> bool:
        return self.name == other if isinstance(other, str) else int.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return int.__hash__(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Enum, (int(self), self.name)


def enum_class(name: str, enumerators: Iterable[tuple[str, int]]) -> tuple[type[Enum], dict[int, Enum]]:
    """A class that has the values as its attributes, and the same values by their numbers."""
    package, _, short = name.rpartition(".")
    made: type[Enum] = type(short, (Enum,), {"__module__": f"sen.{package}"})
    values = [made(key, enumerator) for enumerator, key in enumerators]
    for value in values:
        if not value.name.startswith("__"):
            setattr(made, value.name, value)
    return made, {int(value): value for value in reversed(values)}


class VariantTag(str):
    """The "type" of a variant: the index of its alternative as text, which also equals its name and its type's."""

    name: str
    _type_name: str

    def __new__(cls, index: int, name: str, type_name: str) -> VariantTag:
        tag = super().__new__(cls, index)
        tag.name = name
        tag._type_name = type_name
        return tag

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and any(str.__eq__(own, other) for own in (self, self.name, self._type_name))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return str.__hash__(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return VariantTag, (int(self), self.name, self._type_name)
