"""The fleet as a table for the terminal."""

import math

from rich.table import Table
from rich.text import Text

from uav_router.files.wording import printable
from uav_router.onboard.messages import NODE_TIMEOUT_S, Estimate, FlightPhase, FlightState
from uav_router.ros.ground.fleet import Fleet, Member
from uav_router.team.messages import Heartbeat

COLUMNS = ("Vehicle", "Phase", "x, y, z (m)", "m/s", "Battery", "Wind", "Goals", "Note")
NUMERIC = ("x, y, z (m)", "m/s", "Battery", "Wind", "Goals")


def headline(fleet: Fleet) -> str:
    if not fleet.started:
        return f"Not started; {fleet.progress()}" if fleet.visited else "Not started"
    return f"{fleet.elapsed_s:,.0f} s: {fleet.progress()}"


def fleet_table(fleet: Fleet, now: float) -> Table:
    table = Table(title=headline(fleet), title_justify="left", box=None, pad_edge=False)
    for name in COLUMNS:
        table.add_column(
            name, justify="right" if name in NUMERIC else "left", no_wrap=name != "Note"
        )
    for member in fleet.members:
        trouble = member.trouble(now)
        cells = [member.id[:16], *_readings(member, now), trouble or _doing(fleet, member)]
        # Text, because rich would read markup in a string.
        table.add_row(*(Text(printable(c)) for c in cells), style="yellow" if trouble else None)
    return table


def wind_text(wind: tuple[float, float]) -> str:
    """A wind (east, north; m/s) in the form that --wind takes: (4, 0) gives "4.0@270"."""
    if math.hypot(*wind) < 0.05:
        return "calm"
    return f"{math.hypot(*wind):.1f}@{math.degrees(math.atan2(-wind[0], -wind[1])) % 360:03.0f}"


def _readings(member: Member, now: float) -> list[str]:
    """The cells from Phase to Goals. Values that are out of date are put in brackets."""
    state, estimate, assignment = member.state, member.estimate, member.assignment
    if state is None:
        return [""] * 6

    def dated(text: str, source: type, is_old: bool = False) -> str:
        is_old |= member.silent_s(now, source) > NODE_TIMEOUT_S
        return f"({text.strip()})" if text and is_old else text

    sensed = (
        " ".join(f"{round(value, 0) + 0.0:4.0f}" for value in state.position),
        f"{math.hypot(*state.velocity):.1f}",
        f"{state.battery:.0%}",
    )
    is_blind = state.phase == FlightPhase.SILENT
    return [
        dated(state.phase.name.lower().replace("_", " "), FlightState),
        *(dated(text, FlightState, is_blind) for text in sensed),
        dated(wind_text(estimate.wind) if estimate and estimate.known else "", Estimate, is_blind),
        dated(str(len(assignment.route)) if assignment else "", Heartbeat),
    ]


def _doing(fleet: Fleet, member: Member) -> str:
    if member.state and not member.state.started:
        return "ready"
    route = member.trajectory.goals if member.trajectory and member.trajectory.goals else ()
    route = route or (member.assignment.route if member.assignment else ())
    ahead = [goal for goal in route if goal in fleet.open_goals]
    return f"next: {fleet.goals[ahead[0]].id}" if ahead else ""
