"""This process as the child of a kernel: its pipes, its signals and its end. Every runner begins here."""

from __future__ import annotations

import _thread
import builtins
import io
import os
import signal
import sys
from types import FrameType
from typing import Callable

from ._api import Api
from ._errors import Stopping
from ._link import Link
from ._packages import offer
from ._session import Session

# The pipes that components/py/python-process.ts opens.
_FROM_KERNEL, _TO_KERNEL, _INTERRUPTER, _LIFELINE = 3, 4, 5, 6
_PR_SET_PDEATHSIG = 1


class Child:
    """The session with the kernel that has started this process."""

    def __init__(self) -> None:
        for pipe in (_FROM_KERNEL, _TO_KERNEL, _INTERRUPTER, _LIFELINE):
            os.set_inheritable(pipe, False)
            if sys.platform == "win32":
                import msvcrt
                msvcrt.setmode(pipe, os.O_BINARY)
        #: Whether the user's code runs, which the kernel may interrupt.
        self.is_interruptible = False
        self._must_stop = False
        self._process = os.getpid()
        self._take_signals()
        _end_with_parent()
        _when_closed(_LIFELINE, lambda: os._exit(1))
        _when_closed(_INTERRUPTER, self._interrupt)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(line_buffering=True)
        self.session = Session(Link(open(_FROM_KERNEL, "rb", closefd=False), open(_TO_KERNEL, "wb", closefd=False)))
        self.api = Api(self.session)
        offer(self.api)
        setattr(builtins, "sen", sys.modules["sen"])
        # After PYTHONPATH, and before the standard library, which has a "test" of its own.
        given = {os.path.abspath(folder) for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep) if folder}
        last = max((at for at, folder in enumerate(sys.path) if folder in given), default=0)
        sys.path.insert(last + 1, self.session.settings["configDir"])

    def leave_if_forked(self, code: int = 0) -> None:
        """Ends a copy of this process that has returned from the user's code, and would now act as the component."""
        if os.getpid() != self._process:
            sys.stdout.flush()
            os._exit(code)

    def _take_signals(self) -> None:
        # A terminal sends Ctrl-C to the kernel and to us. The kernel then stops its components in their order.
        names = [name for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
        numbers = [getattr(signal, name) for name in names]
        for number in numbers:
            signal.signal(number, self._on_signal)

        def detach_fork() -> None:
            if os.getppid() == self._process:
                for number in numbers:
                    signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
            _when_closed(_LIFELINE, lambda: os._exit(1))

        if sys.platform != "win32":
            os.register_at_fork(after_in_child=detach_fork)

    def _interrupt(self) -> None:
        self._must_stop = True
        if sys.platform == "win32":
            _thread.interrupt_main()
        else:
            signal.pthread_kill(_MAIN_THREAD, signal.SIGINT)  # Unlike interrupt_main, this ends a sleep.

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._must_stop and self.is_interruptible and not self.session.link.is_exchanging:
            self._must_stop = False
            raise Stopping("the kernel is stopping")


_MAIN_THREAD = _thread.get_ident()


def _when_closed(pipe: int, action: Callable[[], object]) -> None:
    def watch() -> None:
        try:
            os.read(pipe, 1)
        except ConnectionError:
            pass
        except OSError:  # The script has closed it, which says nothing about the kernel.
            return
        action()

    _thread.start_new_thread(watch, ())


def _end_with_parent() -> None:
    """The lifeline needs a thread to run, which native code that holds the GIL prevents. Linux can do without."""
    if sys.platform == "linux":
        try:
            import ctypes
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
        except (ImportError, OSError, AttributeError):
            pass
