"""What `simulate` and `fly` print when a run is over."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

from uav_router.files.wording import counted, listed, printable

if TYPE_CHECKING:
    from uav_router.report.run import Run, VehicleResult

_MOST_REASONS = 20


def print_outcome(run: "Run", folder: str | Path) -> int:
    """Returns the exit status: 0 if the run ended by itself and is complete, else 1."""
    from uav_router.report.battery_advice import battery_advice

    visited = sum(goal.visited_by is not None for goal in run.goals)
    lines = [
        f"{'Interrupted: v' if run.interrupted else 'V'}isited {visited:,} of "
        f"{counted(len(run.goals), 'goal')} in {run.duration_s:,.1f} s, using "
        f"{_energy(run.energy_j)} ({'measured' if run.measured else 'modelled'}) over "
        f"{run.distance_m:,.0f} m."
    ]
    width = min(24, max(len(vehicle.id) for vehicle in run.vehicles))
    lines += [
        f"  {vehicle.id:<{width}}  {_vehicle_line(vehicle, _work_of(run, n))}"
        for n, vehicle in enumerate(run.vehicles)
    ]
    if run.crashed:
        lines.append(f"The run failed: {listed(v.id for v in run.crashed)} tumbled or crashed.")
    lines += [f"{v.id} was not seen to land: {v.in_air}." for v in run.vehicles if v.in_air]
    if run.repeat_visits:
        lines.append(f"Repeated visits: {run.repeat_visits:,}.")
    if run.deadline_missed:
        lines.append(f"The deadline of {run.mission.deadline:g} s was missed.")
    lines += _work_lines(run)
    unvisited = [(g.id, g.reason or "") for g in run.goals if g.visited_by is None]
    lines += reason_lines("Not visited", unvisited)
    lines += filter(None, [battery_advice(run)])
    lines.append(f"Report: {Path(folder).absolute() / 'report.html'}")
    print(printable("\n".join(lines)))
    return 0 if run.complete and not run.interrupted else 1


def reason_lines(title: str, goals: list[tuple[str, str]]) -> list[str]:
    """Groups (goal id, reason) pairs into one line per reason, under a title. Empty if no goals."""
    by_reason = defaultdict(list)
    for goal_id, reason in goals:
        by_reason[reason].append(goal_id)
    lines = [f"  {listed(ids)}: {reason}" for reason, ids in by_reason.items()]
    if len(lines) > _MOST_REASONS:
        lines[_MOST_REASONS:] = [f"  and {len(lines) - _MOST_REASONS:,} more reasons"]
    return [f"{title}, {counted(len(goals), 'goal')}:", *lines] if goals else []


def _work_lines(run: "Run") -> list[str]:
    from uav_router.report.lines import how_much

    shares = [(goal.id, how_much(goal)) for goal in run.goals if goal.flown is not None]
    lines = reason_lines("Lines and surveys", shares)
    return [*lines, f"Photos: {len(run.photos):,}, listed in photos.csv."] if run.photos else lines


def _work_of(run: "Run", vehicle: int) -> list[str]:
    from uav_router.report.flights import flights_of
    from uav_router.report.lines import metres_flown

    batteries = max((f.battery for f in flights_of(run) if f.vehicle == vehicle), default=1)
    parts = []
    if any(goal.flown is None for goal in run.goals):  # lines are shared, so only metres count
        parts.append(counted(run.vehicles[vehicle].visits, "goal"))
    if run.stretches:
        parts.append(f"{metres_flown(run, vehicle):,.0f} m of lines")
    return [*parts, f"{batteries} batteries"] if batteries > 1 else parts


def _vehicle_line(vehicle: "VehicleResult", work: list[str]) -> str:
    if vehicle.stayed_on_pad:
        return f"stayed on its pad: {vehicle.stayed_on_pad}"
    parts = [*work, f"{vehicle.distance_m:,.0f} m", _energy(vehicle.energy_j)]
    if vehicle.crashed_at_s is not None:
        parts.append(f"tumbled or crashed at {vehicle.crashed_at_s:,.1f} s")
    elif vehicle.lost_at_s is not None:
        parts.append(f"lost at {vehicle.lost_at_s:,.1f} s")
    elif vehicle.battery_left is not None:
        parts.append(f"{vehicle.battery_left:.0%} of its battery left")
    return ", ".join(parts)


def _energy(joules: float) -> str:
    return f"{joules / 1000:,.1f} kJ" if joules >= 1000 else f"{joules:.0f} J"
