"""`uav-router check`: what was understood of a mission."""

import argparse
import math
import sys
from typing import TYPE_CHECKING

from uav_router.cli.options import add_mission_options, mission_from
from uav_router.cli.outcome import reason_lines
from uav_router.files.wording import counted, listed, printable

if TYPE_CHECKING:
    from uav_router.mission.model import Mission

_GOALS_SHOWN = 30


def add_to(commands: argparse._SubParsersAction) -> None:
    summary = "show what was understood of a mission, and which goals are out of reach"
    parser = commands.add_parser("check", help=summary, description=summary)
    add_mission_options(parser)
    parser.add_argument(
        "--json", action="store_true", help="print it as a mission file, in metres, with defaults"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.mission.load import mission_json
    from uav_router.planning.obstacle_map import unreachable_goals

    mission = mission_from(args)
    print(mission_json(mission) if args.json else printable(_description(mission)), end="")
    reasons = [(mission.goals[goal].id, why) for goal, why in unreachable_goals(mission).items()]
    for line in reason_lines("Out of reach", reasons):
        print(printable(line), file=sys.stderr if args.json else sys.stdout)
    return 0


def _description(mission: "Mission") -> str:
    xs, ys = zip(*(mission.area or ()), strict=True)
    origin = mission.origin
    rows = {
        "Origin": f"{origin.lat:.7f}, {origin.lon:.7f}" if origin else "none: for simulation only",
        "Area": f"{max(xs) - min(xs):,.0f} m by {max(ys) - min(ys):,.0f} m, {len(xs)} corners, "
        f"{counted(len(mission.obstacles), 'obstacle')}",
        "Strategy": f"{mission.strategy}, for least {mission.objective}; finish: {mission.finish}"
        + (f"; deadline {mission.deadline:g} s" if mission.deadline else ""),
        "Limits": f"{mission.max_speed:g} m/s, ceiling {mission.ceiling:g} m, clearance "
        f"{mission.clearance:g} m, separation {mission.separation:g} m, reserve "
        f"{mission.reserve:.0%}",
        "Simulated": _world(mission),
    }
    lines = [f"{title:<10} {text}" for title, text in rows.items()]
    lines.append(f"{counted(len(mission.vehicles), 'vehicle')}:")
    width = min(24, max(len(v.id) for v in mission.vehicles))
    lines += [
        f"  {v.id:<{width}}  pad ({v.x:.1f}, {v.y:.1f}), {v.airframe}, {v.battery_wh:g} Wh, "
        f"cruises at {mission.height(index):g} m"
        for index, v in enumerate(mission.vehicles)
    ]
    lines.append(f"{counted(len(mission.goals), 'goal')}:")
    shown = mission.goals[:_GOALS_SHOWN]
    width = min(24, max(len(goal.id) for goal in shown))
    lines += [
        f"  {g.id:<{width}}  ({g.x:.1f}, {g.y:.1f})" + (f", dwell {g.dwell:g} s" if g.dwell else "")
        for g in shown
    ]
    if len(shown) < len(mission.goals):
        lines.append(f"  and {len(mission.goals) - len(shown):,} more, which --json lists")
    return "\n".join(lines) + "\n"


def _world(mission: "Mission") -> str:
    world = mission.simulation
    wind = world.wind
    if wind.samples:
        strongest = max(math.hypot(east, north) for _, east, north in wind.samples)
        parts = [
            f"recorded wind, {counted(len(wind.samples), 'sample')} over "
            f"{wind.samples[-1][0]:,.0f} s, up to {strongest:.1f} m/s"
        ]
    elif wind.speed:
        how = "in the paper's pattern" if wind.pattern else f"from {wind.from_deg:g} degrees"
        parts = [f"wind of {wind.speed:g} m/s {how}"]
    else:
        parts = ["no wind"]
    parts += [f"gusts of {world.gusts:g} m/s"] if world.gusts else []
    parts += [counted(len(world.faults), "fault")] if world.faults else []
    return listed([*parts, f"seed {mission.seed}"])
