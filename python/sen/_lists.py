"""The objects that a query selects."""

from __future__ import annotations

from datetime import timedelta
from typing import TYPE_CHECKING, Callable, Iterator, Sequence, TypeVar, Union, cast, overload

from ._objects import Cancel, Listeners, Object, State

if TYPE_CHECKING:
    from ._session import Session

#: A number is seconds. None stands for `defaultTimeout`, as does zero.
Timeout = Union[timedelta, float, None]
T = TypeVar("T", covariant=True)


class Members:
    """What the session keeps up to date for one list."""

    def __init__(self, session: Session, list_id: int, query: str) -> None:
        self.session = session
        self.id = list_id
        self.query = query
        self.objects: dict[int, Object] = {}
        #: The keys of the objects whose addition has yet to be announced.
        self.untold: set[int] = set()
        self.added = Listeners()
        self.removed = Listeners()
        self.is_ready = False
        self.is_closed = False
        self._in_order: list[Object] | None = None

    def in_order(self) -> list[Object]:
        if self._in_order is None:
            self._in_order = list(self.objects.values())
        return self._in_order

    def insert(self, state: State) -> Object:
        self._in_order = None
        self.untold.add(state.key)
        added = self.objects[state.key] = self.session.class_of(state.type)(state, self)
        return added

    def delete(self, key: int) -> Object:
        self._in_order = None
        return self.objects.pop(key)

    def announce_added(self, added: Object) -> None:
        self.untold.discard(added._state.key)
        self.added.run(self.session, "onAdded", added)

    def announce_removed(self, removed: Object) -> None:
        removed._state.listeners.clear()
        self.removed.run(self.session, "onRemoved", removed)

    def close(self) -> None:
        self.is_closed = self.is_ready = True
        self.added.clear()
        self.removed.clear()
        for member in self.objects.values():
            for listeners in member._state.listeners.values():
                listeners.clear()
        self.objects.clear()
        self._in_order = None
        self.session.close_list(self)


class ObjectList(Sequence[T]):
    """A sequence that is kept up to date. It is open while it or one of its objects is in use or has a callback."""

    def __init__(self, members: Members) -> None:
        self._members = members

    def __len__(self) -> int:
        return len(self._members.objects)

    @overload
    def __getitem__(self, index: int) -> T: ...

    @overload
    def __getitem__(self, index: slice) -> list[T]: ...

    def __getitem__(self, index: int | slice) -> T | list[T]:
        return cast("list[T]", self._members.in_order())[index]

    def __iter__(self) -> Iterator[T]:
        return iter(cast("list[T]", self._members.in_order()))

    def __repr__(self) -> str:
        return repr(self._members.in_order())

    def onAdded(self, callback: Callable[[T], object]) -> Cancel:
        """Calls back for each object that is there already, and for each that comes."""
        members = self._members
        cancel = members.added.add(callback)
        members.session.kept.add(members)
        for present in members.in_order():
            if present._state.key not in members.untold:
                members.session.guarded("onAdded", callback, present)
        return cancel

    def onRemoved(self, callback: Callable[[T], object]) -> Cancel:
        self._members.session.kept.add(self._members)
        return self._members.removed.add(callback)

    def waitUntilEmpty(self, timeout: Timeout = None) -> bool:
        return self.waitUntilSizeIs(0, timeout)

    def waitUntilNotEmpty(self, timeout: Timeout = None) -> bool:
        return self._members.session.wait_until(lambda: len(self) > 0, timeout)

    def waitUntilSizeIs(self, count: int, timeout: Timeout = None) -> bool:
        """A list that was just opened is not taken for empty before the publishers have answered."""
        members = self._members
        return members.session.wait_until(lambda: len(self) == count and (count > 0 or members.is_ready), timeout)

    def close(self) -> None:
        """Ends the query, and cancels the callbacks of the list and its objects."""
        self._members.close()
