"""Python's view of the buses. It changes only in `take_turn`, so it is frozen for the code between two turns."""

from __future__ import annotations

import itertools
import struct
import sys
import time
import weakref
from collections import deque
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any, Callable

from ._decode import Type
from ._errors import CallError, Error, Stopping, traceback_of
from ._link import Link, Message
from ._lists import Members, Timeout
from ._objects import Callback, Object, State, class_of
from ._values import nanoseconds_of

_read_key = struct.Struct("<I").unpack_from
#: How many callbacks may be waiting inside each other. Without a limit, a thousand of them would overflow the stack.
_MOST_NESTED = 16


class Call:
    """A call that is under way, and then its outcome."""

    def __init__(self, state: State, name: str, returns: int | None, callback: Callback | None) -> None:
        self.state = state
        self.place = f"{state.name}.{name}"
        self.returns = returns
        self.callback = callback
        self.is_awaited = False
        self.results: list[Any] | None = None
        self.error: CallError | None = None


class Session:
    """All that a runner or a client shares: objects, lists, calls and waits."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.settings = link.greeting()
        self.time = int(self.settings["time"])
        self.is_stepped = bool(self.settings.get("stepped"))
        self.sync_calls = False
        self.default_timeout: Timeout = timedelta()
        #: Set once the kernel stops. Waits then raise, until the runner clears it for the script's own last code.
        self.is_stopping = False
        self.can_wait = True
        #: Lists with callbacks, which live on without a reference.
        self.kept: set[object] = set()
        self.published: dict[tuple[str, int], Object] = {}
        self.calls: dict[int, Call] = {}
        #: What to do for the notices that only a runner knows.
        self.handlers: dict[str, Callable[..., None]] = {}
        self._ids = itertools.count(1)
        self._classes: dict[int, type[Object]] = {}
        self._states: dict[int, State] = {}
        self._lists: dict[int, tuple[weakref.ref[Members], set[int]]] = {}
        #: Filled by the garbage collector, at any moment, and so only acted on at a yield.
        self._garbage: deque[Callable[[], None]] = deque()
        self._callbacks: deque[Callable[[], None]] = deque()
        self._nested = 0

    def class_of(self, described: Type) -> type[Object]:
        if described["id"] not in self._classes:
            self._classes[described["id"]] = class_of(self, described)
        return self._classes[described["id"]]

    def open(self, query: str) -> Members:
        members = Members(self, next(self._ids), query)
        self.link.ask("open", members.id, query)
        self._lists[members.id] = weakref.ref(members), set()
        self._when_unused(members, partial(self._close, members.id))
        return members

    def close_list(self, members: Members) -> None:
        self.kept.discard(members)
        self._garbage.append(partial(self._close, members.id))

    def adopt(self, state: State, row: bytes) -> Object:
        """Gives the Python object for one that `make` has created."""
        state.is_own = True
        self._states[state.key] = state
        self._read_rows(row, 0)
        made = self.class_of(state.type)(state)
        self._when_unused(made, partial(self._release, state.key))
        return made

    def call(
        self, send: Callable[..., object], state: State, index: int, name: str, args: list[Any],
        returns: int | None, callback: Callback | None,
    ) -> Call:
        call_id = next(self._ids)
        send("invoke" if state.is_own else "call", call_id, state.key, index, args)
        call = self.calls[call_id] = Call(state, name, returns, callback)
        return call

    def result_of(self, call: Call) -> Any:
        """Inside a callback, the other callbacks stay queued meanwhile, and so keep their order."""
        call.is_awaited = True
        if not self.wait(lambda: call.results is not None, None, most_nested=1):
            raise CallError("invalid-state", f"{call.place} got no answer: virtual time has ended")
        if call.error:
            raise call.error
        return call.results[0] if call.results else None

    def wait_until(self, condition: Callable[[], object], timeout: Timeout) -> bool:
        limit = timeout or self.default_timeout or 0
        nanoseconds = nanoseconds_of(limit) if isinstance(limit, timedelta) else round(limit * 1e9)
        return self.wait(condition, nanoseconds or None)

    def wait(self, condition: Callable[[], object], nanoseconds: int | None, most_nested: int = _MOST_NESTED) -> bool:
        now = (lambda: self.time) if self.is_stepped else time.monotonic_ns
        deadline = None if nanoseconds is None else now() + nanoseconds
        while not condition():
            left = None if deadline is None else deadline - now()
            if not self.can_wait or (left is not None and left <= 0):
                return False
            if not self.is_stopping:
                self.take_turn(True, None if left is None or self.is_stepped else left / 1e6, most_nested)
            if self.is_stopping:
                raise Stopping("the kernel is stopping")
        return True

    def take_turn(self, is_waiting: bool, within_ms: float | None = None, most_nested: int = _MOST_NESTED) -> Message:
        """Lets the component commit, takes in the news of its next drain, and runs the callbacks."""
        while self._garbage:
            self._garbage.popleft()()
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError, AttributeError):  # A script may close or replace them.
                stream.flush()
        turn = self.exchange_turn(is_waiting, within_ms)
        while self._callbacks and self._nested < most_nested:
            self._nested += 1
            try:
                self._callbacks.popleft()()
            finally:
                self._nested -= 1
        return turn

    def exchange_turn(self, is_waiting: bool, within_ms: float | None) -> Message:
        turn, data = self.link.exchange("yield", False, is_waiting, within_ms)
        self.time = int(turn["time"])
        self.is_stopping |= turn.get("stop", False)
        self._apply(turn["notices"], data, turn["rowsAt"])
        return turn

    def guarded(self, place: str, code: Callback, *args: Any) -> None:
        """Runs the user's code, and logs its exception."""
        try:
            code(*args)
        except Exception as error:
            self.link.tell("log", "error", place, traceback_of(error))

    def _apply(self, notices: list[list[Any]], data: bytes, rows_at: int) -> None:
        added = [self._add(*notice[1:]) for notice in notices if notice[0] == "added"]
        changes = self._read_rows(data, rows_at)
        # Only now do the lists hold objects that can be read.
        later = self._callbacks.append
        for members, state in added:
            if members is not None:
                later(partial(members.announce_added, members.insert(state)))
        self._callbacks.extend(changes)
        for kind, *args in notices:
            if kind == "event":
                later(partial(self._announce_event, self._states.get(args[0]), args[1], data, args[2]))
            elif kind == "removed":
                self._remove(*args)
            elif kind == "answered":
                self._answer(self.calls.pop(args[0]), data, args[1])
            elif kind == "failed":
                self._fail(self.calls.pop(args[0]), CallError(args[1], args[2]))
            elif kind == "ready":
                self._ready(*args)
            elif kind != "added":
                later(partial(self.handlers[kind], *args))

    def _read_rows(self, data: bytes, at: int) -> list[Callable[[], None]]:
        states, end = self._states, len(data)
        changes: list[Callable[[], None]] = []
        while at < end:
            state = states[_read_key(data, at)[0]]
            start = at + 4
            at = start + state.size
            state.row = data[start:at]
            if state.held:
                at = state.read_held(data, at)
            if state.listeners:
                changes.append(partial(self._announce_changes, state, state.row))
        return changes

    def _members(self, list_id: int) -> Members | None:
        members = self._lists[list_id][0]() if list_id in self._lists else None
        return None if members is None or members.is_closed else members

    def _add(self, list_id: int, key: int, class_id: int, *identity: Any) -> tuple[Members | None, State]:
        state = self._states[key] = State(key, self.link.types.by_id[class_id], *identity)
        self._lists[list_id][1].add(key)
        return self._members(list_id), state

    def _remove(self, list_id: int, key: int) -> None:
        self._lists[list_id][1].discard(key)
        self._forget(key)
        members = self._members(list_id)
        if members is not None:
            self._callbacks.append(partial(members.announce_removed, members.delete(key)))

    def _ready(self, list_id: int, refusal: list[str] | None) -> None:
        members = self._members(list_id)
        if members is not None:
            members.is_ready = True
            if refusal:
                self.link.tell("log", "warn", members.query, str(Error(*refusal)))

    def _answer(self, call: Call, data: bytes, at: int) -> None:
        call.results = [] if call.returns is None else [self.link.types.reader(call.returns)(data, at)[0]]
        if call.callback:
            self._callbacks.append(partial(self.guarded, call.place, call.callback, *call.results))

    def _fail(self, call: Call, error: CallError) -> None:
        call.results, call.error = [], error
        if not call.is_awaited:
            self.link.tell("log", "warn", f"{call.place} failed", str(error))

    def _announce_changes(self, state: State, row: bytes) -> None:
        for (kind, index), listeners in sorted(state.listeners.items(), key=lambda item: item[0]):
            if kind == "properties" and state.has_changed(row, index):
                listeners.run(self, f"{state.name}.{state.type[kind][index]['name']}")

    def _announce_event(self, state: State | None, index: int, data: bytes, at: int) -> None:
        if state is None or ("events", index) not in state.listeners:
            return
        event, args = state.type["events"][index], []
        for _, type_id in event["args"]:
            value, at = self.link.types.reader(type_id)(data, at)
            args.append(value)
        state.listeners["events", index].run(self, f"{state.name}.{event['name']}", args)

    def _when_unused(self, watched: object, action: Callable[[], None]) -> None:
        weakref.finalize(watched, self._garbage.append, action).atexit = False

    def _close(self, list_id: int) -> None:
        if list_id in self._lists:
            self.link.tell("close", list_id)
            for key in self._lists.pop(list_id)[1]:
                self._forget(key)

    def _forget(self, key: int) -> None:
        """An object that has left its list can still be called, for as long as the script holds it."""
        self._when_unused(self._states.pop(key), partial(self.link.tell, "forget", key))

    def _release(self, key: int) -> None:
        del self._states[key]
        self.link.tell("release", key)
