"""Sen's objects as Python's, with a class for each STL class."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING, Any, Callable

from ._decode import Type
from ._encode import surely_fits, to_json
from ._values import Duration

if TYPE_CHECKING:
    from ._session import Session

Callback = Callable[..., object]
Cancel = Callable[[], None]

_MASK_BITS = 30
_TIME = struct.Struct("<q")
_U32 = struct.Struct("<I")


class Listeners:
    """Callbacks in their order. One that is cancelled while the others run does not run."""

    def __init__(self) -> None:
        self._all: dict[object, Callback] = {}

    def add(self, callback: Callback) -> Cancel:
        if not callable(callback):
            raise TypeError(f"expected a function to call back, got {type(callback).__name__}")
        token = object()
        self._all[token] = callback

        def cancel() -> None:
            self._all.pop(token, None)

        return cancel

    def clear(self) -> None:
        self._all.clear()

    def run(self, session: Session, place: str, *args: Any) -> None:
        for token, callback in list(self._all.items()):
            if token in self._all:
                session.guarded(place, callback, *args)


class State:
    """The copy of one object: its row, as components/py/news.ts writes it, and the bytes of its unbounded values."""

    __slots__ = ("key", "type", "name", "local_name", "id", "row", "size", "held", "listeners", "is_own", "__weakref__")

    def __init__(self, key: int, described: Type, name: str, local_name: str, object_id: int) -> None:
        self.key = key
        self.type = described
        self.name = name
        self.local_name = local_name
        self.id = object_id
        self.row = b""
        self.size: int = described["rowBytes"] + _TIME.size + _U32.size * described["maskWords"]
        self.held = [b""] * described["heldCount"]
        #: By ("properties" or "events", index).
        self.listeners: dict[tuple[str, int], Listeners] = {}
        self.is_own = False

    def read_held(self, data: bytes, at: int) -> int:
        for index in range(len(self.held)):
            length = _U32.unpack_from(data, at)[0]
            at += _U32.size
            if length:
                self.held[index] = data[at:at + length - 1]
                at += length - 1
        return at

    def has_changed(self, row: bytes, index: int) -> bool:
        word, bit = divmod(index, _MASK_BITS)
        return bool(_U32.unpack_from(row, self.type["rowBytes"] + _TIME.size + _U32.size * word)[0] >> bit & 1)


class Object:
    """An object of Sen. It also has the properties and methods of its class, `on<Event>` and `on<Property>Changed`."""

    __slots__ = ("_state", "_list", "__weakref__")

    def __init__(self, state: State, source: object = None) -> None:
        self._state = state
        self._list = source  # Keeps the query open.

    @property
    def name(self) -> str:
        return self._state.name

    @property
    def localName(self) -> str:
        return self._state.local_name

    @property
    def id(self) -> int:
        return self._state.id

    @property
    def className(self) -> str:
        return str(self._state.type["name"])

    @property
    def lastCommitTime(self) -> Duration:
        state = self._state
        return Duration.fromNanoseconds(_TIME.unpack_from(state.row, state.type["rowBytes"])[0])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Object):
            return NotImplemented
        return (self.name, self.localName, self.id) == (other.name, other.localName, other.id)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<{self.className} {self.name}>"

    def __str__(self) -> str:
        names: list[str] = getattr(self, "_property_names")
        values = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{self.name}: {self.className}({values})"

    if TYPE_CHECKING:
        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


def class_of(session: Session, described: Type) -> type[Object]:
    """Makes the Python class. Where names clash, Object's win, then the STL's; the loser gets a `_` at its end."""
    members: dict[str, Any] = {"__slots__": (), "__module__": "sen", "_property_names": []}

    def define(name: str, member: Any) -> str:
        while name in members or hasattr(Object, name) or name.startswith("__") and name[-3:] != "___":
            name += "_"
        members[name] = member
        return name

    for index, one in enumerate(described["properties"]):
        accessor = property(_getter(session, one), _setter(session, described, index))
        members["_property_names"].append(define(one["name"], accessor))
    for index, one in enumerate(described["methods"]):
        define(one["name"], _method(session, one, index))
    for index, one in enumerate(described["events"]):
        define(f"on{_upper_first(one['name'])}", _subscriber(session, "events", index))
        define(f"emit{_upper_first(one['name'])}", _emitter(session, one, index))
    for index, one in enumerate(described["properties"]):
        define(f"on{_upper_first(one['name'])}Changed", _subscriber(session, "properties", index))
    return type(described["name"].rpartition(".")[2], (Object,), members)


def _upper_first(name: str) -> str:
    return name[:1].upper() + name[1:]


def _getter(session: Session, described: Type) -> Callable[[Object], Any]:
    read, offset = session.link.types.reader(described["type"]), described["offset"]
    if described["isHeld"]:
        return lambda self: read(self._state.held[offset], 0)[0]
    return lambda self: read(self._state.row, offset)[0]


def _setter(session: Session, owner: Type, index: int) -> Callable[[Object, Any], None]:
    link, described = session.link, owner["properties"][index]
    name, access, value_type = described["name"], described.get("access"), link.types.by_id[described["type"]]

    def assign(self: Object, value: Any) -> None:
        state = self._state
        if access == "static" if state.is_own else access != "writable":
            raise AttributeError(f"{state.name}.{name} is {'static' if access == 'static' else 'not writable'}")
        send = link.tell if surely_fits(link.types, value_type, value) else link.ask
        json = to_json(link.types, value_type, value, name)
        if state.is_own:
            send("stage", state.key, index, json)
        else:
            session.call(send, state, len(owner["methods"]) + index, name, [json], None, None)

    return assign


def _arguments(session: Session, member: Type, args: tuple[Any, ...], named: dict[str, Any]) -> tuple[bool, list[Any]]:
    """The arguments in their order and in the JSON form, and whether all surely fit."""
    types, fields = session.link.types, member["args"]
    later = [name for name, _ in fields[len(args):]]
    if len(args) > len(fields) or named.keys() != set(later):
        given = ", ".join([f"{len(args)} by position", *named])
        raise TypeError(f"{member['name']} takes ({', '.join(name for name, _ in fields)}), got {given}")
    in_order = [*args, *(named[name] for name in later)]
    values = [(name, types.by_id[field], value) for (name, field), value in zip(fields, in_order)]
    fits = all(surely_fits(types, described, value) for _, described, value in values)
    return fits, [to_json(types, described, value, f"{member['name']}.{name}") for name, described, value in values]


def _method(session: Session, member: Type, index: int) -> Callable[..., Any]:
    link, name = session.link, member["name"]

    def call(self: Object, /, *args: Any, **named: Any) -> Any:
        callback = None
        if args and callable(args[-1]):
            args, callback = args[:-1], args[-1]
        fits, json = _arguments(session, member, args, named)
        send = link.tell if fits else link.ask
        pending = session.call(send, self._state, index, name, json, member.get("returns"), callback)
        return session.result_of(pending) if session.sync_calls and callback is None else None

    call.__name__ = call.__qualname__ = name
    return call


def _subscriber(session: Session, kind: str, index: int) -> Callable[[Object, Callback], Cancel]:
    def subscribe(self: Object, callback: Callback) -> Cancel:
        cancel = self._state.listeners.setdefault((kind, index), Listeners()).add(callback)
        if self._list is not None:
            session.kept.add(self._list)
        return cancel

    return subscribe


def _emitter(session: Session, member: Type, index: int) -> Callable[..., None]:
    def emit(self: Object, /, *args: Any, **named: Any) -> None:
        if not self._state.is_own:
            raise AttributeError(f"only the owner of {self.name} can emit {member['name']}")
        fits, json = _arguments(session, member, args, named)
        (session.link.tell if fits else session.link.ask)("emit", self._state.key, index, json)

    return emit
