"""Finds splines of controls with which the figure keeps its weight over the middle of its foot."""

from datetime import timedelta
from math import dist
from statistics import fmean
from typing import Any, Sequence

import sen
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

SECONDS = 1.6
KNOTS = [0.0, 0.5, 1.0, SECONDS]
JOINTS = ["ankle", "hip"]
WEIGHTS = {"balance": 10.0, "height": 5.0, "effort": 0.001}
STANDING_HEIGHT = 1.63
#: How far off balance a figure counts that does not touch the floor.
NO_SUPPORT = 1.0


def goals(parts: dict[str, Any]) -> dict[str, float]:
    """How far the figure is from each goal now."""
    world = parts["world"]
    support = [contact["point"] for contact in world.contacts if "foot" in (contact["body1"], contact["body2"])]
    above = [world.centerOfMass[axis] for axis in "xy"]
    return {
        "balance": dist(above, [fmean(point[axis] for point in support) for axis in "xy"]) if support else NO_SUPPORT,
        "height": abs(STANDING_HEIGHT - parts["head"].position["z"]),
        "effort": sum(abs(parts[f"actuator.{joint}"].force) for joint in JOINTS),
    }


def cost_of(values: Sequence[float], parts: dict[str, Any]) -> float:
    """Runs the model from its start. `values` has each joint's controls at the knots after the first."""
    count = len(KNOTS) - 1
    splines = [CubicSpline(KNOTS, [0, *values[at * count:][:count]], bc_type="clamped") for at in range(len(JOINTS))]
    world = parts["world"]
    world.reset()
    costs = []
    while (now := world.time) < timedelta(seconds=SECONDS):
        for joint, spline in zip(JOINTS, splines):
            parts[f"actuator.{joint}"].control = float(spline(now.total_seconds()))
        sen.api.waitUntil(lambda: world.time > now)
        costs.append(sum(WEIGHTS[goal] * distance for goal, distance in goals(parts).items()))
    return fmean(costs)


def run() -> None:
    sen.api.syncCalls = True
    objects = sen.api.open("SELECT * FROM lab.figure")
    objects.waitUntilNotEmpty()
    parts = {part.name: part for part in objects}
    start = [0.0] * (len(KNOTS) - 1) * len(JOINTS)
    print(f"Standing still costs {cost_of(start, parts):.6f}")
    best = minimize(cost_of, start, (parts,), "COBYLA", options={"rhobeg": 0.02, "maxiter": 60})
    print(f"The best of {best.nfev} runs costs {best.fun:.6f}, with {[round(float(value), 4) for value in best.x]}")
    sen.api.requestKernelStop()
