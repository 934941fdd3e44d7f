/** The Python that the types of all packages share. */
export const SCRIPT_SUPPORT = `from __future__ import annotations

from typing import TYPE_CHECKING, Callable, Generic, TypeVar

if TYPE_CHECKING:
    from sen import Duration

Read = TypeVar("Read")
Written = TypeVar("Written")

Cancel = Callable[[], None]


class Enum(int):
    """An enumerator, which equals both its number and its name."""

    name: str

    def __eq__(self, other: object) -> bool:
        return self.name == other if isinstance(other, str) else int(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return int.__hash__(self)


class Object:
    """What every object on a bus has. These classes only describe objects, so isinstance does not know them."""

    @property
    def name(self) -> str:
        """The name that its owner gave it."""
        raise NotImplementedError

    @property
    def localName(self) -> str:
        """component.session.bus.name, with the component that looks at it."""
        raise NotImplementedError

    @property
    def id(self) -> int:
        """A number that all readers see alike."""
        raise NotImplementedError

    @property
    def className(self) -> str:
        """The qualified name of its STL class."""
        raise NotImplementedError

    @property
    def lastCommitTime(self) -> Duration:
        """When a change or an event of it was last committed."""
        raise NotImplementedError


class Writable(Generic[Read, Written]):
    """Describes a property that takes more forms than it gives."""

    def __get__(self, instance: object, owner: object) -> Read:
        raise NotImplementedError

    def __set__(self, instance: object, value: Written) -> None:
        raise NotImplementedError


def define_class(name: str) -> type:
    return type(name.rpartition(".")[2], (Object,), {})


def define_enum(name: str, enumerators: list[tuple[str, str, int]]) -> type:
    cls = type(name.rpartition(".")[2], (Enum,), {})
    for attribute, enumerator, number in enumerators:
        value = cls(number)
        value.name = enumerator
        setattr(cls, attribute, value)
    return cls`;
