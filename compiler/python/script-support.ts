/** The Python that the types of all packages share. */
export const SCRIPT_SUPPORT = `from __future__ import annotations

from datetime import timedelta
from typing import Any, Callable, Generic, Iterator, Optional, Protocol, TypeVar, cast, overload

Read = TypeVar("Read")
Written = TypeVar("Written")
Found = TypeVar("Found", bound="Object", covariant=True)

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

    _class_name = "*"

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
    def lastCommitTime(self) -> timedelta:
        """When a change or an event of it was last committed."""
        raise NotImplementedError


class Writable(Generic[Read, Written]):
    """Describes a property that takes more forms than it gives."""

    def __get__(self, instance: object, owner: object) -> Read:
        raise NotImplementedError

    def __set__(self, instance: object, value: Written) -> None:
        raise NotImplementedError


class ObjectList(Protocol[Found]):
    """The objects that a query selects, kept up to date."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Found]: ...
    @overload
    def __getitem__(self, index: int, /) -> Found: ...
    @overload
    def __getitem__(self, index: slice, /) -> list[Any]: ...
    def onAdded(self, callback: Callable[[Found], object], /) -> Cancel: ...
    def onRemoved(self, callback: Callable[[Found], object], /) -> Cancel: ...
    def waitUntilEmpty(self, timeout: timedelta = ...) -> bool: ...
    def waitUntilNotEmpty(self, timeout: timedelta = ...) -> bool: ...
    def waitUntilSizeIs(self, count: int, timeout: timedelta = ...) -> bool: ...


class Api(Protocol):
    def open(self, query: str, /) -> object: ...


def select(api: Api, cls: type[Found], bus: str, where: Optional[str] = None) -> ObjectList[Found]:
    """Opens the list of a class's objects on session.bus, optionally only those for which a condition holds."""
    query = f"SELECT {cls._class_name} FROM {bus}"
    return cast("ObjectList[Found]", api.open(f"{query} WHERE {where}" if where else query))


def define_class(name: str) -> type:
    return type(name.rpartition(".")[2], (Object,), {"_class_name": name})


def define_enum(name: str, enumerators: list[tuple[str, str, int]]) -> type:
    cls = type(name.rpartition(".")[2], (Enum,), {})
    for attribute, enumerator, number in enumerators:
        value = cls(number)
        value.name = enumerator
        setattr(cls, attribute, value)
    return cls`;
