"""The messages between Python and components/py/link.ts."""

from __future__ import annotations

import json
import os
import struct
import threading
from typing import IO, Any, Dict

from ._decode import Types
from ._errors import Error, error_of

Message = Dict[str, Any]

_PROTOCOL = 1
_HEADER = struct.Struct("<II")
_to_text = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Link:
    """Sends requests, and reads replies and turns. Only the thread that made it may wait for those."""

    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self.types = Types()
        #: Set between a request and the end of its reply, where an interruption would put the two sides out of step.
        self.is_exchanging = False
        self._reader = reader
        self._writer = writer
        self._queued: list[list[Any]] = []
        self._writing = threading.RLock()
        self._process = os.getpid()
        self._thread = threading.get_ident()

    def greeting(self) -> Message:
        message, _ = self.receive()
        if message.get("protocol") != _PROTOCOL:
            raise Error("protocol", 'this package is of another release than sen: pip install "$(sen python-path)"')
        return message

    def tell(self, name: str, *args: Any) -> None:
        """Queues a request that has no reply."""
        self.check_caller()
        self._queued.append([name, False, *args])

    def tell_now(self, name: str, *args: Any) -> None:
        """Sends one request at once, from any thread."""
        self._check_process()
        self._write(_to_text([[name, False, *args]]))

    def ask(self, name: str, *args: Any) -> Any:
        return self.ask_for_bytes(name, *args)[0]

    def ask_for_bytes(self, name: str, *args: Any) -> tuple[Any, bytes]:
        message, data = self.exchange(name, True, *args)
        if "error" in message:
            raise error_of(*message["error"])
        return message.get("result"), data

    def exchange(self, *request: Any) -> tuple[Message, bytes]:
        """Sends what is queued and then a request that has a reply or is a yield, and reads what comes back."""
        self.check_caller()
        line = _to_text([*self._queued, request])
        self.is_exchanging = True
        self._queued = []
        self._write(line)
        received = self.receive()
        self.is_exchanging = False
        return received

    def flush(self) -> None:
        queued, self._queued = self._queued, []
        self._write(_to_text(queued))

    def receive(self) -> tuple[Message, bytes]:
        text_size, data_size = _HEADER.unpack(self._read(_HEADER.size))
        message: Message = json.loads(self._read(text_size))
        for described in message.get("types", ()):
            self.types.by_id[described["id"]] = described
        return message, self._read(data_size)

    def check_caller(self) -> None:
        self._check_process()
        if threading.get_ident() != self._thread:
            raise Error("invalid-state", "Sen can only be used from the thread that runs the script")
        if self._writer.closed:
            raise Error("invalid-state", "the connection is closed")

    def _check_process(self) -> None:
        if os.getpid() != self._process:
            raise Error("invalid-state", "Sen cannot be used from a forked process")

    def _read(self, size: int) -> bytes:
        try:
            data = self._reader.read(size)
        except ConnectionError:
            data = b""
        if len(data) < size:
            raise _lost()
        return data

    def _write(self, line: str) -> None:
        try:
            with self._writing:
                self._writer.write(line.encode() + b"\n")
                self._writer.flush()
        except OSError:
            raise _lost() from None


def _lost() -> Error:
    return Error("peer-lost", "the sen process has ended")
