"""The methods of the object "interpreter"."""

from __future__ import annotations

import os
from typing import Any

from ._child import Child
from ._errors import traceback_of


class Interpreter:
    """Runs code in a namespace of its own, which lasts."""

    def __init__(self, child: Child) -> None:
        self._child = child
        self._names: dict[str, Any] = {"__name__": "__main__"}
        child.session.handlers["job"] = self._serve

    def _serve(self, job: int, kind: str, text: str) -> None:
        try:
            has_worked, result = True, self._run(kind, text)
        except (Exception, SystemExit) as error:
            has_worked, result = False, traceback_of(error)
        self._child.leave_if_forked()
        self._child.session.link.tell("evaluated", job, has_worked, result.encode("utf-8", "replace").decode())

    def _run(self, kind: str, text: str) -> str:
        if kind == "eval":
            return str(eval(compile(text.strip(), "<eval>", "eval", dont_inherit=True), self._names))
        if kind == "exec":
            exec(compile(text, "<exec>", "exec", dont_inherit=True), self._names)
            return ""
        beside_config = os.path.join(self._child.session.settings["configDir"], text)
        path = beside_config if not os.path.exists(text) and os.path.exists(beside_config) else text
        with open(path, "rb") as file:
            source = file.read()
        self._names["__file__"] = path
        is_utf16 = source.startswith((b"\xff\xfe", b"\xfe\xff"))
        exec(compile(source.decode("utf-16") if is_utf16 else source, path, "exec", dont_inherit=True), self._names)
        return ""
