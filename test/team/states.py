"""Small teams, written out by hand."""

import numpy as np

from uav_router.mission.ground import Ground, packed
from uav_router.mission.model import Mission
from uav_router.team.division import View
from uav_router.team.messages import Heartbeat


def mission_of(goals, pads, **fields):
    return Mission.model_validate(
        {
            "area": [(-500, -500), (500, -500), (500, 500), (-500, 500)],
            "goals": [
                {
                    "id": f"g{i}",
                    **dict(zip(("x", "y", "dwell", "height", "heading"), goal, strict=False)),
                }
                for i, goal in enumerate(goals)
            ],
            "vehicles": [{"id": f"v{i}", "x": x, "y": y} for i, (x, y) in enumerate(pads)],
            **fields,
        }
    )


def ground_of(height_at, cell_m=10):
    """Under the area of `mission_of`."""
    x, y = np.meshgrid(*[np.arange(-500, 501, cell_m)] * 2)
    steps = (0, (len(x) - 1) / 2, len(x) - 1)
    return Ground(
        file="made up",
        elevation=0,
        bounds=(-500, -500, 500, 500),
        cells=[(column, row) for row in steps for column in steps],
        shape=x.shape,
        heights=packed(height_at(x, y) + 0 * x),
    )


def state_of(mission, vehicle, /, **changes):
    pad = (mission.vehicles[vehicle].x, mission.vehicles[vehicle].y)
    fields = {
        "mission": mission.fingerprint(),
        "sender": vehicle,
        "hears": tuple(v for v in range(len(mission.vehicles)) if v != vehicle),
        "budget_j": 1e6,
        "elapsed_s": 0.0,
        **dict.fromkeys(("boot", "count", "round"), 0),
        "started": True,
        "standby": "",
        "level": 0.0,
        "due_s": 0.0,
        **dict.fromkeys(("armed", "airborne", "settled", "wind_known"), False),
        **dict.fromkeys(("position", "home"), pad),
        **dict.fromkeys(("velocity", "wind", "mean_wind"), (0.0, 0.0)),
        **dict.fromkeys(("route", "edits"), ()),
        **dict.fromkeys(("done", "covered", "blocked", "refused"), b""),
    }
    return Heartbeat(**{**fields, **changes})


def view_of(mission, me, changes=None):
    fleet = range(len(mission.vehicles))
    states = {v: state_of(mission, v, **(changes or {}).get(v, {})) for v in fleet}
    goals = dict(enumerate(mission.goals))
    return View(mission, me, 1, states, list(goals), goals, ())


def divide(division, mission, changes=None):
    """Every vehicle's share, over a perfect radio."""
    fleet = range(len(mission.vehicles))
    steps = {v: division(view_of(mission, v, changes)) for v in fleet}
    shares, heard = {}, None
    while not shares:
        said = {}
        for vehicle in fleet:
            try:
                exchange = steps[vehicle].send(heard)
                while exchange is None:
                    exchange = next(steps[vehicle])
                said[vehicle] = exchange.values
            except StopIteration as end:
                shares[vehicle] = end.value
        heard = said
    return [shares[vehicle] for vehicle in fleet]
