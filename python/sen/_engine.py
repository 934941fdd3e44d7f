"""The runner of an engine: a class `Script` as the Neurorobotics Platform has it."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from ._child import Child
from ._errors import Stopping, traceback_of
from ._simulator import SimulatorManager, make_environment


class EngineScript:
    """The base of an engine. A subclass has `initialize`, `runLoop`, `shutdown` and perhaps `reset`."""

    _time_ns: int
    _config: dict[str, Any]
    _name: str
    _runner: Runner

    def initialize(self) -> None:
        pass

    def runLoop(self, timestep_ns: int) -> None:
        self.run_loop(timestep_ns)

    def run_loop(self, timestep_ns: int) -> None:
        raise NotImplementedError("an engine needs the method runLoop")

    def shutdown(self) -> None:
        pass

    def reset(self) -> None:
        self.shutdown()
        self.initialize()

    def _registerDataPack(self, datapack_name: str) -> None:
        self._runner.register(datapack_name)

    def _getDataPack(self, datapack_name: str) -> Any:
        return self._runner.packs[self._runner.checked(datapack_name)]

    def _setDataPack(self, datapack_name: str, data: Any) -> None:
        self._runner.packs[self._runner.checked(datapack_name)] = data


class PySimEngineScript(EngineScript):
    """An engine around a simulator."""

    sim_manager: SimulatorManager

    def reset(self) -> None:
        self.sim_manager.reset()
        self.initialize()

    def shutdown(self) -> None:
        self.sim_manager.shutdown()


class Runner:
    def __init__(self, child: Child) -> None:
        self.packs: dict[str, Any] = {}
        self._child = child
        self._session = child.session
        #: The JSON that each datapack's object has.
        self._published: dict[str, str] = {}
        self._session.handlers.update(pack=self._take_pack, job=self._reset)

    def register(self, name: str) -> None:
        if name not in self.packs:
            self._session.link.ask("registerPack", name)
            self.packs[name], self._published[name] = {}, "{}"

    def checked(self, name: str) -> str:
        if name not in self.packs:
            raise KeyError(f"the datapack {name} is not registered: call _registerDataPack first")
        return name

    def play(self) -> None:
        link = self._session.link
        self._child.is_interruptible = True
        try:
            self._load()
            self._script.initialize()
            try:
                self._step_until_stop()
            except Stopping:
                pass
            self._child.is_interruptible = False
            link.tell("phase", "stop")
            link.flush()
            self._script.shutdown()
        except Stopping:
            pass
        except BaseException as error:
            link.tell("failed", traceback_of(error))
        self._child.leave_if_forked()
        link.tell("over")
        link.flush()

    def _load(self) -> None:
        settings = self._session.settings
        path = Path(settings["enginePath"])
        sys.path.insert(0, str(path.parent))
        script = getattr(_run_as_module(path), "Script", None)
        if not (isinstance(script, type) and issubclass(script, EngineScript)):
            raise TypeError(f"{path} must define a class Script that extends EngineScript or PySimEngineScript")
        config = {"EngineName": settings["engineName"], "PythonFileName": str(path), **settings["config"]}
        config.setdefault("EngineTimestep", 1 / settings["freqHz"])
        # Set on the class, so that its constructor can use them.
        script._config, script._name, script._runner, script._time_ns = config, config["EngineName"], self, 0
        if issubclass(script, PySimEngineScript) and "WorldFileName" in config:
            script.sim_manager = SimulatorManager(make_environment(config["WorldFileName"]), config)
        self._script: EngineScript = script()
        if isinstance(self._script, PySimEngineScript) and not hasattr(self._script, "sim_manager"):
            raise ValueError("a PySimEngineScript needs the setting WorldFileName")

    def _step_until_stop(self) -> None:
        session, script = self._session, self._script
        last = session.time
        while True:
            self._publish()
            is_due = session.take_turn(False).get("update")
            if session.is_stopping:
                return
            if is_due:
                timestep, last = session.time - last, session.time
                script._time_ns += timestep
                script.runLoop(timestep)

    def _publish(self) -> None:
        """All datapacks are compared, as a script may change one in place."""
        texts = {name: _to_json(name, data) for name, data in self.packs.items()}
        changed = [[name, text] for name, text in texts.items() if text != self._published[name]]
        self._published = texts
        self._session.link.tell("stepped", str(self._script._time_ns), changed)

    def _take_pack(self, name: str, text: str) -> None:
        self.packs[name] = json.loads(text)
        self._published[name] = _to_json(name, self.packs[name])

    def _reset(self, job: int, *_: object) -> None:
        try:
            self._script._time_ns = 0
            self._script.reset()
        except Exception as error:
            self._session.link.tell("evaluated", job, False, traceback_of(error))
        else:
            self._session.link.tell("evaluated", job, True, "")


def _run_as_module(path: Path) -> ModuleType:
    """It is registered, as pickle looks a class up by the name of its module."""
    name = f"_engine_{path.stem}" if path.stem in sys.modules else path.stem
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    return module


def _to_json(name: str, data: Any) -> str:
    def as_list(value: Any) -> Any:
        if hasattr(value, "tolist"):  # As NumPy's arrays and numbers have.
            return value.tolist()
        raise TypeError(f"the datapack {name} holds a {type(value).__name__}, which JSON does not have")

    return json.dumps(data, default=as_list)


def _offer_nrp_modules() -> None:
    members: dict[str, dict[str, type]] = {
        "nrp_core": {},
        "nrp_core.engines": {},
        "nrp_core.engines.python_json": {"EngineScript": EngineScript},
        "nrp_core.engines.py_sim": {"PySimEngineScript": PySimEngineScript, "SimulatorManager": SimulatorManager},
    }
    for name, own in members.items():
        module = sys.modules[name] = ModuleType(name)
        vars(module).update(own, __path__=[])
        parent, _, last = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], last, module)


def main() -> None:
    _offer_nrp_modules()
    Runner(Child()).play()
