"""The API for a program that no kernel has started, through a `sen` child process."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import IO, Any, Callable, Iterator, Sequence

from ._api import Api
from ._errors import Error
from ._link import Link, Message
from ._lists import ObjectList, Timeout
from ._packages import offer
from ._session import Session

#: How long `open` waits for the first objects, and `close` for the answers to calls that are under way.
_PATIENCE_NS = 5 * 10**9


class _ClientLink(Link):
    def tell(self, name: str, *args: Any) -> None:
        super().tell(name, *args)
        self.flush()  # There is no commit to wait for.

    def exchange(self, *request: Any) -> tuple[Message, bytes]:
        with _holding_interrupts():
            return super().exchange(*request)


class _ClientSession(Session):
    def exchange_turn(self, is_waiting: bool, within_ms: float | None) -> Message:
        with _holding_interrupts():
            return super().exchange_turn(is_waiting, within_ms)

    def wait_until(self, condition: Callable[[], object], timeout: Timeout) -> bool:
        self.take_turn(False)  # With no cycle, the view may be of long ago.
        return super().wait_until(condition, timeout)


class Connection(Api):
    """The API of a client. Its view is refreshed, and its callbacks run, whenever it waits."""

    __slots__ = ("_child", "_relay")

    def __init__(self, child: subprocess.Popen[bytes]) -> None:
        assert child.stdin and child.stdout and child.stderr
        try:
            super().__init__(_ClientSession(_ClientLink(child.stdout, child.stdin)))
        except BaseException as error:
            if not isinstance(error, Error) or error.code != "peer-lost":
                child.kill()
                child.communicate()
                raise
            reason = child.communicate()[1].decode(errors="replace").strip().removeprefix("error: ")
            raise Error("start-failed", reason or str(error)) from None
        self._child = child
        # A notebook shows what goes to sys.stderr, and not what a child writes.
        self._relay = threading.Thread(target=_relay, args=(child.stderr,), daemon=True)
        self._relay.start()
        offer(self)

    def open(self, query: str) -> ObjectList[Any]:
        """The objects that a SELECT finds, once those that are already there have arrived."""
        members = self._session.open(query)
        self._session.wait(lambda: members.is_ready, _PATIENCE_NS)
        return ObjectList(members)

    def requestKernelStop(self, exitCode: int = 0) -> None:
        """Shuts the kernel down, if there is only one. Its exit code is 0."""
        if exitCode != 0:
            raise Error("not-allowed", "only a component can choose the exit code of its kernel")
        for kernel in self.open("SELECT sen.kernel.KernelApi FROM local.kernel"):
            kernel.shutdown(lambda: None)

    def close(self) -> None:
        """Waits a little for the calls that are under way, and leaves."""
        child, session = self._child, self._session
        assert child.stdin and child.stdout
        if child.stdin.closed:
            return
        try:
            with suppress(Error):
                session.wait(lambda: not session.calls, _PATIENCE_NS)
                session.link.flush()
        finally:
            if vars(sys.modules["sen"]).get("api") is self:
                offer(None)
            with suppress(OSError):
                child.stdin.close()
            child.stdout.close()
            child.wait()
            self._relay.join()

    def __enter__(self) -> Connection:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def connect(
    url: str | None = None,
    *,
    imports: Sequence[str] = (),
    token: str | None = None,
    ca: str | None = None,
    timeout: timedelta | float = 5,
    command: Sequence[str] | None = None,
) -> Connection:
    """Joins the kernels of this machine, or the one at `url`.

    `imports` are the packages whose classes `make` creates. `command` starts sen, if that is not found.
    """
    seconds = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
    options = [f"--{name}={value}" for name, value in (("url", url), ("ca", ca)) if value is not None]
    options += [f"--imports={name}" for name in ([imports] if isinstance(imports, str) else imports)]
    arguments = [*(command or _find_sen()), "python-link", f"--timeout={seconds:f}", *options]
    environment = {**os.environ, **({} if token is None else {"SEN_TOKEN": token})}
    # In a group of its own, as Ctrl-C in a notebook is meant for one cell.
    group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    pipe = subprocess.PIPE
    return Connection(subprocess.Popen(
        arguments, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, start_new_session=True, creationflags=group,
    ))


def _find_sen() -> list[str]:
    """The copy that this package lies in, else the nearest project's, else the one on PATH."""
    node = shutil.which("node")
    projects = (folder / "node_modules" / "sen-ts" for folder in (Path.cwd(), *Path.cwd().parents))
    for copy in (Path(__file__).parent.parent.parent, *projects):
        if node and (copy / "bin" / "sen.js").is_file():
            return [node, str(copy / "bin" / "sen.js")]
    found = shutil.which("sen")
    if found is None:
        raise Error("not-found", "cannot find the command sen: put it and node on PATH, or pass command=[...]")
    return [found]


def _relay(errors: IO[bytes]) -> None:
    with errors:
        for line in errors:
            print(f"sen: {line.decode(errors='replace')}", end="", file=sys.stderr)


@contextmanager
def _holding_interrupts() -> Iterator[None]:
    """Delays a Ctrl-C until a message is taken in, so that the link survives it. A second one gets through."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    held: list[object] = []
    signal.signal(signal.SIGINT, lambda *_: held.append(signal.signal(signal.SIGINT, signal.default_int_handler)))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if held:
        raise KeyboardInterrupt
