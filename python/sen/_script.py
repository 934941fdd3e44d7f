"""The runner of a module that has `run`, `update` and `stop`."""

from __future__ import annotations

import inspect
import sys
from types import ModuleType
from typing import Callable

from ._child import Child
from ._errors import Error, Stopping, traceback_of
from ._interpreter import Interpreter


class Script:
    def __init__(self, child: Child) -> None:
        self._child = child
        self._session = child.session
        self._module: ModuleType | None = None
        self._has_exited = False

    def play(self) -> None:
        session, link = self._session, self._session.link
        problem = self._attempt(self._load) or self._attempt(lambda: self._call("run"))
        if problem is not None:
            link.tell("failed", problem)
        else:
            link.tell("phase", "update")
            link.flush()
            while not session.is_stopping:
                self._log("update", self._attempt(self._cycle))
            link.tell("phase", "stop")
            link.flush()
            session.is_stopping = False
            session.can_wait = not session.is_stepped
            self._log("stop", self._attempt(lambda: self._call("stop"), is_interruptible=False))
        link.tell("over")
        link.flush()

    def _load(self) -> None:
        name = self._child.api.config.get("module")
        if not name:
            return
        try:
            __import__(name)  # Unlike importlib, it adds no frame to a traceback.
            self._module = sys.modules[name]
        except ModuleNotFoundError as error:
            if not f"{name}.".startswith(f"{error.name}."):
                raise
            advice = 'Leave out ".py"' if name.endswith(".py") else "Put it on PYTHONPATH or beside the configuration"
            raise _Refusal(f"there is no Python module {name}. {advice}") from None
        if not any(hasattr(self._module, hook) for hook in ("run", "update", "stop")):
            self._session.link.tell("log", "warn", name, f"{self._module!r} has no run, update or stop")

    def _cycle(self) -> None:
        if self._session.take_turn(False).get("update") and not self._has_exited and not self._session.is_stopping:
            self._call("update")

    def _call(self, hook: str) -> None:
        function = getattr(self._module, hook, None)
        if inspect.iscoroutinefunction(function):
            raise _Refusal(f"{hook} must be a plain function, and not async")
        if function is not None and not (hook == "run" and self._has_exited):
            function()

    def _attempt(self, code: Callable[[], None], is_interruptible: bool = True) -> str | None:
        """Runs the user's code, and gives the text of its failure."""
        child, problem = self._child, None
        try:
            try:
                child.is_interruptible = is_interruptible
                code()
            finally:
                child.is_interruptible = False
        except Stopping:
            pass
        except SystemExit as request:
            child.leave_if_forked(_exit_code(request))
            self._has_exited = True
            child.api.requestKernelStop(_exit_code(request, say=True))
        except _Refusal as refusal:
            problem = str(refusal)
        except BaseException as error:
            if isinstance(error, Error) and error.code == "peer-lost" and type(error) is Error:
                sys.exit(1)
            problem = traceback_of(error)
        child.leave_if_forked(0 if problem is None else 1)
        return problem

    def _log(self, place: str, problem: str | None) -> None:
        if problem is not None:
            self._session.link.tell("log", "error", place, problem)


class _Refusal(Exception):
    """A mistake that needs no traceback."""


def _exit_code(request: SystemExit, say: bool = False) -> int:
    if request.code is None or isinstance(request.code, int):
        return (request.code or 0) % 256
    if say:
        print(request.code, file=sys.stderr)
    return 1


def main() -> None:
    child = Child()
    Interpreter(child)
    Script(child).play()
