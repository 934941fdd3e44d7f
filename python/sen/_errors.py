"""The exceptions of the API, and the text of the user's own."""

from __future__ import annotations

import os
import traceback
from typing import Any

_OWN_FOLDER = os.path.dirname(__file__) + os.sep


class Error(Exception):
    """A refusal by Sen. Programs test `code`, such as "invalid-query"; the message is for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self))


class InvalidValue(Error, ValueError):
    """A value that does not fit its type."""


class CallError(Error, AttributeError):
    """A call that failed, with `syncCalls`."""


class Stopping(KeyboardInterrupt):
    """Ends a wait, or a script that is busy, when the kernel stops. `except Exception` lets it pass."""


def error_of(code: str, message: str) -> Error:
    return (InvalidValue if code == "invalid-value" else Error)(code, message)


def traceback_of(error: BaseException) -> str:
    """The traceback without our frames and those of the import system."""
    report = traceback.TracebackException.from_exception(error)
    parts = [report]
    for part in parts:
        part.stack[:] = [frame for frame in part.stack if not frame.filename.startswith((_OWN_FOLDER, "<frozen "))]
        parts.extend(cause for cause in (part.__cause__, part.__context__) if cause is not None)
    return "".join(report.format()).rstrip()
