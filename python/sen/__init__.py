"""Python on the buses of sen-ts: `sen.api` in a script of the py component, and `sen.connect()` anywhere else."""

from typing import Any

from ._api import Api, Bus
from ._connect import Connection, connect
from ._errors import CallError, Error, InvalidValue
from ._lists import ObjectList
from ._objects import Object
from ._packages import package_in as _package_in
from ._values import Duration, Enum

__all__ = [
    "Api", "Bus", "CallError", "Connection", "Duration", "Enum", "Error", "InvalidValue", "Object", "ObjectList",
    "connect",
]

# Tracebacks and pickles then show the public names.
for _public in (Error, InvalidValue, CallError, Duration, Enum):
    _public.__module__ = __name__

api: Api


def __getattr__(name: str) -> Any:
    if name == "api":
        raise AttributeError("sen.api exists only in a script that the py component runs, and after sen.connect()")
    return _package_in(__name__, name)
