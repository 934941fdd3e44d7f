"""The `sim_manager` of a PySimEngineScript."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from typing import Any


class SimulatorManager:
    """Drives any object that has Gymnasium's `reset` and `step`."""

    def __init__(self, environment: Any, config: Mapping[str, Any] | None = None) -> None:
        self.environment = environment
        self._seed = (config or {}).get("seed")
        self._timestep_ns = round(1e9 * (config or {}).get("EngineTimestep", 0.01))
        self.reset()

    def reset(self) -> None:
        result = self.environment.reset() if self._seed is None else self.environment.reset(seed=self._seed)
        self._time_ns = 0
        self._keep(result[0], 0.0, False, False, result[1])

    def run_step(self, action: Any, timestep_ns: int | None = None) -> None:
        """An action of None, which a script has until its first command arrives, only lets the time pass."""
        self._time_ns += self._timestep_ns if timestep_ns is None else timestep_ns
        if action is not None:
            self._keep(*self.environment.step(self._fitted(action)))

    def shutdown(self) -> None:
        if hasattr(self.environment, "close"):
            self.environment.close()

    def get_sim_time(self) -> float:
        return self._time_ns / 1e9

    def get_model_properties(self, p_type: str = "Property") -> list[str]:
        return list(self._properties)

    def get_model_all_properties(self, p_type: str = "Property") -> dict[str, Any]:
        return dict(self._properties)

    def get_model_property(self, p_name: str, p_type: str = "Property", datapack_type: str = "Property") -> Any:
        if p_name not in self._properties:
            raise KeyError(f"the simulator has no property {p_name}. It has: {', '.join(map(str, self._properties))}")
        return self._properties[p_name]

    def _keep(self, observation: Any, reward: Any, terminated: Any, truncated: Any, info: Any) -> None:
        parts = observation if isinstance(observation, Mapping) else {}
        outcome = {"reward": reward, "terminated": terminated, "truncated": truncated, "info": info}
        self._properties: dict[str, Any] = {"observation": observation, **outcome, **parts}

    def _fitted(self, action: Any) -> Any:
        """JSON has only lists, where a space of Gymnasium wants its own arrays."""
        space: Any = getattr(self.environment, "action_space", None)
        is_array = isinstance(action, list) and hasattr(space, "low") and hasattr(space, "from_jsonable")
        return space.from_jsonable([action])[0] if is_array else action


def make_environment(name: str) -> Any:
    """Calls `module:factory`, or else has Gymnasium make the environment of that id."""
    module, _, factory = name.rpartition(":")
    if module and factory.isidentifier():
        return getattr(importlib.import_module(module.removesuffix(".py")), factory)()
    return importlib.import_module("gymnasium").make(name)
