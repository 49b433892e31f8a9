"""Small teams, written out by hand."""

from uav_router.mission.model import Mission
from uav_router.team.division import View
from uav_router.team.messages import Heartbeat


def mission_of(goals, pads, **fields):
    return Mission.model_validate(
        {
            "area": [(-500, -500), (500, -500), (500, 500), (-500, 500)],
            "goals": [
                {"id": f"g{i}", **dict(zip(("x", "y", "dwell"), goal, strict=False))}
                for i, goal in enumerate(goals)
            ],
            "vehicles": [{"id": f"v{i}", "x": x, "y": y} for i, (x, y) in enumerate(pads)],
            **fields,
        }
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
        **dict.fromkeys(("started", "available"), True),
        **dict.fromkeys(("airborne", "settled", "wind_known"), False),
        **dict.fromkeys(("position", "home"), pad),
        **dict.fromkeys(("velocity", "wind", "mean_wind"), (0.0, 0.0)),
        **dict.fromkeys(("route", "clear_of", "edits"), ()),
        **dict.fromkeys(("done", "covered", "blocked"), b""),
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
