"""`uav-router check`: prints a mission as it was read, and the goals that are out of reach."""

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
    from uav_router.mission.work import goal_id_of, parts_of
    from uav_router.planning.site_map import unreachable_goals

    mission = mission_from(args)
    print(mission_json(mission) if args.json else printable(_description(mission)), end="")
    parts, reasons = parts_of(mission), dict[tuple[str, str], float]()
    for number, why in unreachable_goals(mission).items():
        key = goal_id_of(parts[number]), why
        reasons[key] = reasons.get(key, 0.0) + getattr(parts[number], "length_m", 0.0)
    named = [(f"{m:,.0f} m of {name}" if m else name, why) for (name, why), m in reasons.items()]
    for line in reason_lines("Out of reach", named):
        print(printable(line), file=sys.stderr if args.json else sys.stdout)
    return 0


def _description(mission: "Mission") -> str:
    from uav_router.mission.levels import cruise_level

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
    rows |= _heights(mission)
    lines = [f"{title:<10} {text}" for title, text in rows.items()]
    lines.append(f"{counted(len(mission.vehicles), 'vehicle')}:")
    width = min(24, max(len(v.id) for v in mission.vehicles))
    lines += [
        f"  {v.id:<{width}}  pad ({v.x:.1f}, {v.y:.1f}), {v.airframe}, {v.battery_wh:g} Wh, "
        f"cruises at {cruise_level(mission, index):.4g} m"
        + (
            f"; {v.batteries} batteries, {mission.swap_time:g} s a change"
            if v.batteries > 1
            else ""
        )
        + (f"; its ground is at {mission.ground_at(v.x, v.y):+.1f} m" if mission.ground else "")
        for index, v in enumerate(mission.vehicles)
    ]
    lines.append(f"{counted(len(mission.goals), 'goal')}:")
    shown = mission.goals[:_GOALS_SHOWN]
    width = min(24, max(len(goal.id) for goal in shown))
    lines += [f"  {goal.id:<{width}}  {_goal(mission, n)}" for n, goal in enumerate(shown)]
    if len(shown) < len(mission.goals):
        lines.append(f"  and {len(mission.goals) - len(shown):,} more, which --json lists")
    return "\n".join(lines) + "\n"


def _goal(mission: "Mission", number: int) -> str:
    goal = mission.goals[number]
    parts = [f"({goal.x:.1f}, {goal.y:.1f})" if goal.is_a_point else _lines(mission, number)]
    heights = [(*point[2:], goal.height)[0] for point in goal.line or [()]]
    if known := [height for height in heights if height is not None]:
        span = " to ".join(dict.fromkeys(f"{pick(known):g}" for pick in (min, max)))
        parts += [f"{span} m above the {goal.frame or 'ground'}"]
    if (
        not goal.is_a_point
        and min(known or [mission.altitude]) < mission.altitude
        and not goal.frame
    ):
        parts += ["climbing to `altitude` between lines"]
    parts += [f"heading {goal.heading:g}"] if goal.heading is not None else []
    parts += [f"facing {goal.facing}"] if goal.facing else []
    parts += [f"at most {goal.speed:g} m/s"] if goal.speed else []
    parts += [f"dwell {goal.dwell:g} s"] if goal.dwell else []
    parts += [f"a photo every {goal.photo_every:g} m"] if goal.photo_every else []
    return ", ".join(parts + ["a photo"] * goal.photo)


def _lines(mission: "Mission", number: int) -> str:
    from uav_router.mission.places import Stretch
    from uav_router.mission.sweeps import field_of
    from uav_router.mission.work import parts_of

    goal = mission.goals[number]
    own = [part for part in parts_of(mission) if isinstance(part, Stretch) and part.goal == number]
    metres = f"{sum(stretch.length_m for stretch in own):,.0f} m"
    if goal.line:
        ends = " to ".join(f"({x:.1f}, {y:.1f})" for x, y in (goal.outline[0], goal.outline[-1]))
        return f"a line of {metres} from {ends}"
    count = counted(len({stretch.strand for stretch in own}), "line")
    return (
        f"a survey of {field_of(goal).area / 1e4:.3g} ha: {count} of {metres} in all, "
        f"{goal.spacing:g} m apart at {goal.angle:g} degrees"
    )


def _heights(mission: "Mission") -> dict[str, str]:
    from uav_router.mission.levels import keeps_apart, why_no_own_levels

    rows, error, surface = {}, mission.position_error, mission.surface
    if ground := mission.ground:
        rows["Ground"] = (
            f"{ground.file}, cells of {ground.cell_m:.3g} m, {ground.elevation:g} m at the origin; "
            f"slopes up to {surface.steepest:.0%}; smoothing it adds up to "
            f"{surface.greatest_lift_m:g} m"
        )
    if heights := [obstacle.height for obstacle in mission.obstacles if obstacle.height]:
        rows["Tops"] = (
            f"{counted(len(heights), 'obstacle')} with a height, up to {max(heights):g} m"
        )
    if error:
        rows["Error"] = f"{error.level:g} m sideways and {error.height:g} m in height"
    if keeps_apart(mission):
        why = why_no_own_levels(mission)
        rows["Air"] = (
            f"each vehicle asks the team for its way, since {why}"
            if why
            else "each vehicle has a height of its own, and needs no radio"
        )
    return rows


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
    parts += [counted(len(world.orders), "order")] if world.orders else []
    return listed([*parts, f"seed {mission.seed}"])
