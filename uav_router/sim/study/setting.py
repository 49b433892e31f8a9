"""What all runs of one study have in common, and the mission of each."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from uav_router import __version__
from uav_router.files.bundled import config_folder
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.mission.random_map import paper_mission
from uav_router.sim.study.experiments import (
    Cell,
    Experiment,
    mission_experiments,
    paper_experiments,
)

_PACKAGES_THAT_FLY = ("vehicle", "mission", "planning", "airspace", "team", "onboard", "sim")
_PARTS_THAT_DO_NOT = {"readers", "writers", "study"}
# Keys that older studies lack. They are left out of a digest while at their defaults, so that those
# studies still match their missions.
_LATER_KEYS = {
    "goals": tuple(Goal.model_fields.keys() - {"id", "x", "y", "dwell"}),
    "vehicles": ("batteries",),
    "obstacles": ("height",),
    "tuning": ("calm_time",),
    "simulation": ("height_noise", "orders"),
}


@dataclass(frozen=True)
class Setting:
    mission: Mission | None = None  # None: the paper's random maps
    true_wind: bool = False
    first_seed: int = 0

    def experiments(self) -> list[Experiment]:
        return mission_experiments(self.mission) if self.mission else paper_experiments()

    def mission_for(self, cell: Cell, seed: int) -> Mission:
        """The mission for one run. A seed gives the same map and wind, whatever the strategy."""
        mission = self.mission
        if mission is None:
            assert cell.width_m and cell.height_m and cell.wind_m_s
            mission = paper_mission(
                seed, cell.width_m, cell.height_m, cell.goals, cell.vehicles, cell.wind_m_s
            )
        tuning: dict[str, object] = {"online_replanning": cell.online_replanning}
        if self.true_wind:
            tuning["wind_source"] = "supplied"
        return mission.model_copy(
            update={
                "seed": seed,
                "strategy": cell.strategy,
                "redivision": float(cell.redivision_s),
                "tuning": mission.tuning.model_copy(update=tuning),
            }
        )

    def identity(self) -> dict[str, object]:
        """What study.json records. Runs may be pooled only if all of it agrees."""
        return {
            "mission": _mission_digest(self.mission) if self.mission else "the paper's maps",
            "true_wind": self.true_wind,
            "first_seed": self.first_seed,
            "code": code_identity(),
        }


def _mission_digest(mission: Mission) -> str:
    """A short hash of the mission, without its seed and strategy.

    The wind file's name is left out too, since a loaded mission holds that file's samples.
    """
    left_out: dict[str, Any] = {"seed": True, "strategy": True}
    for key, later in _LATER_KEYS.items():
        part = getattr(mission, key)
        if isinstance(part, tuple):
            left_out[key] = {index: _unset(item, later) for index, item in enumerate(part)}
        else:
            left_out[key] = _unset(part, later)
    left_out["simulation"]["wind"] = {"file": True}
    left_out |= _unset(mission, ("ground", "position_error", "swap_time", "air_density"))
    left_out["airframes"] = {
        name: {"power": _unset(airframe.power, ("uncertainty", "uncertainty_per_m_s"))}
        for name, airframe in mission.airframes.items()
        if airframe.power
    }
    text = mission.model_dump_json(exclude=left_out)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _unset(model: BaseModel, keys: tuple[str, ...]) -> dict[str, Any]:
    fields = type(model).model_fields
    defaults = {key: fields[key].get_default(call_default_factory=True) for key in keys}
    return {key: True for key in keys if getattr(model, key) == defaults[key]}


def code_identity() -> str:
    """The version, plus a hash of the source files and airframes that affect a flight.

    The version alone is not enough: editing a strategy changes the results but not the version.
    """
    package = Path(__file__).parents[2]
    sources = [
        path
        for name in _PACKAGES_THAT_FLY
        for path in sorted((package / name).rglob("*.py"))
        if path.parent.name not in _PARTS_THAT_DO_NOT
    ]
    airframes = sorted((config_folder() / "airframes").glob("*.yaml"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources + airframes))
    return f"{__version__}+{digest.hexdigest()[:12]}"
