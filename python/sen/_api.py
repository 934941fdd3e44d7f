"""What a script sees as `sen.api`."""

from __future__ import annotations

from typing import Any, Callable

from ._encode import to_json
from ._errors import InvalidValue
from ._lists import ObjectList, Timeout
from ._objects import Object, State
from ._session import Session
from ._values import Duration


class Bus:
    """A bus to publish on. An object stays there until it is removed, or the script ends."""

    def __init__(self, session: Session, name: str) -> None:
        self.name = name
        self._session = session

    def add(self, object: Object) -> None:
        """Publishes an object from `make`. It does nothing if that is on this bus already."""
        state = _own_state(object)
        state.local_name, state.id = self._session.link.ask("add", self.name, state.key)
        self._session.published[self.name, state.key] = object

    def remove(self, object: Object) -> None:
        """Withdraws an object. It does nothing if that is not on this bus."""
        if self._session.published.pop((self.name, object._state.key), None) is not None:
            self._session.link.tell("remove", self.name, object._state.key)

    def __repr__(self) -> str:
        return f"<sen.Bus {self.name}>"


def _own_state(given: Object) -> State:
    if isinstance(given, Object) and given._state.is_own:
        return given._state
    raise InvalidValue("invalid-value", f"only an object from make() can be added to a bus, and {given!r} is none")


class Api:
    """The way to the buses."""

    __slots__ = ("_session", "_classes")

    def __init__(self, session: Session) -> None:
        self._session = session
        self._classes: dict[str, int] = {}

    @property
    def time(self) -> Duration:
        """The time of this cycle, since 1970."""
        return Duration.fromNanoseconds(self._session.time)

    @property
    def appName(self) -> str:
        return str(self._session.settings["appName"])

    @property
    def config(self) -> dict[str, Any]:
        """The component's whole entry in the configuration."""
        config: dict[str, Any] = self._session.settings["config"]
        return config

    @property
    def syncCalls(self) -> bool:
        """Whether a call without a callback waits for its result, and returns it."""
        return self._session.sync_calls

    @syncCalls.setter
    def syncCalls(self, value: bool) -> None:
        self._session.sync_calls = bool(value)

    @property
    def defaultTimeout(self) -> Timeout:
        """The timeout of the waits that are given none. Zero, which it is at first, means no limit."""
        return self._session.default_timeout

    @defaultTimeout.setter
    def defaultTimeout(self, value: Timeout) -> None:
        self._session.default_timeout = value

    def open(self, query: str) -> ObjectList[Any]:
        """The objects that a SELECT finds. They arrive with the next cycle."""
        return ObjectList(self._session.open(query))

    def getBus(self, name: str) -> Bus:
        self._session.link.ask("bus", name)
        return Bus(self._session, name)

    def getBusName(self, name: str) -> Bus:
        """The same as `getBus`."""
        return self.getBus(name)

    def make(self, className: str, instanceName: str, /, **properties: Any) -> Any:
        """Creates an object of a class from the component's `imports`."""
        link = self._session.link
        if className not in self._classes:
            self._classes[className] = link.ask("class", className)
        types = link.types
        described = types.by_id[self._classes[className]]
        known = {one["name"]: types.by_id[one["type"]] for one in described["properties"]}
        values = {
            name: to_json(types, known[name], value, name) if name in known else None
            for name, value in properties.items()
        }
        (key, object_id), row = link.ask_for_bytes("make", className, instanceName, values)
        return self._session.adopt(State(key, described, instanceName, instanceName, object_id), row)

    def waitUntil(self, condition: Callable[[], object], timeout: Timeout = None) -> bool:
        """Lets the cycles and callbacks run until the condition holds. It gives False after the timeout."""
        return self._session.wait_until(condition, timeout)

    def requestKernelStop(self, exitCode: int = 0) -> None:
        """Stops the kernel after this cycle. Any thread may call it."""
        if not isinstance(exitCode, int) or not 0 <= exitCode <= 255:
            raise InvalidValue("invalid-value", f"expected an exit code from 0 to 255, got {exitCode!r}")
        self._session.link.tell_now("stopKernel", int(exitCode))
