"""Hand-made messages, as the ground would hear them from a fleet of two."""

from dataclasses import replace

from uav_router.mission.model import Mission
from uav_router.onboard.messages import NO_ESTIMATE, FlightPhase, FlightState, PlannerStatus, Task
from uav_router.team.messages import Heartbeat

MISSION = Mission.model_validate(
    {
        "area": [(-50, -50), (50, -50), (50, 50), (-50, 50)],
        "goals": [{"id": "[bold]mast", "x": 10, "y": 0}, {"id": "gate", "x": 0, "y": 20}],
        "vehicles": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": -20, "y": 0}],
    }
)
ZERO = (0.0, 0.0)
CRUISING = FlightState(
    time=0.0,
    phase=FlightPhase.CRUISE,
    started=True,
    airborne=True,
    available=True,
    position=(1.0, 2.0, 20.0),
    velocity=(3.0, 4.0, 0.0),
    thrust_axis=(0.0, 0.0, 1.0),
    supplied_wind=ZERO,
    home=ZERO,
    power_w=200.0,
    used_j=0.0,
    battery=0.75,
    measured=False,
    clear_of=(),
    done=b"",
)
LANDED = replace(CRUISING, phase=FlightPhase.GROUNDED, airborne=False)
WAITING = replace(LANDED, phase=FlightPhase.WAITING, started=False)


def beat(sender, **fields):
    flags = {"started": True, "standby": "", "armed": True, "airborne": True}
    blank = {
        **dict.fromkeys(("boot", "count", "round", "elapsed_s", "budget_j", "level", "due_s"), 0),
        **dict.fromkeys(("position", "velocity", "home", "wind", "mean_wind"), ZERO),
        **dict.fromkeys(("done", "covered", "blocked", "refused"), b""),
        **dict.fromkeys(("route", "edits"), ()),
        **dict.fromkeys(("settled", "wind_known"), False),
        "hears": (1 - sender,),
    }
    return Heartbeat(mission=MISSION.fingerprint(), sender=sender, **{**flags, **blank, **fields})


def hear_all(fleet, now, vehicle, state=CRUISING, **beat_fields):
    """A sign of life from each of the vehicle's four nodes."""
    planner_status = PlannerStatus(Task.WORK, "", 0.0, b"", b"", 0.0, 0.0, 0.0)
    for message in (state, NO_ESTIMATE, planner_status, beat(vehicle, **beat_fields)):
        fleet.hear(now, vehicle, message)
    fleet.members[vehicle].objection = ""
