"""`uav-router export`: planned routes for a ground station, or flown tracks for a map."""

import argparse
import json
import sys
from pathlib import Path

from uav_router.cli.options import add_mission_options, changes_from, mission_from, refuse_existing
from uav_router.cli.outcome import reason_lines
from uav_router.cli.progress import flight_progress
from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.wording import counted, printable


def add_to(commands: argparse._SubParsersAction) -> None:
    summary = "write each planned flight as a .plan, or a run's tracks as GeoJSON"
    parser = commands.add_parser("export", help=summary, description=summary)
    add_mission_options(parser, "a mission, for routes; or a run's folder, for tracks")
    parser.add_argument(
        "--out",
        required=True,
        metavar="DIR|FILE",
        help="a folder for the .plan files, or the .geojson file; nothing is overwritten",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    source = Path(args.mission)
    is_run = source.is_dir() or source.name in ("summary.json", "tracks.csv")
    return _export_tracks(args) if is_run else _export_routes(args)


def _export_tracks(args: argparse.Namespace) -> int:
    from uav_router.report.folder import read_run, writable_folder
    from uav_router.report.geojson import tracks_geojson

    for option, value in changes_from(args).items():
        if value is not None and value is not False:
            raise InputError(
                f"--{option.replace('_', '-')} cannot change a run that has been flown; remove it, "
                "or name the run's mission.json to plan routes"
            )
    file = Path(args.out)
    if file.suffix.lower() not in (".geojson", ".json"):
        file /= "tracks.geojson"
    refuse_existing(file)
    text = json.dumps(tracks_geojson(read_run(args.mission)))
    writable_folder(file.parent)
    write_atomically(file, text + "\n")
    print(printable(f"Tracks: {file}"))
    return 0


def _export_routes(args: argparse.Namespace) -> int:
    folder = Path(args.out)
    if folder.suffix.lower() in (".geojson", ".plan"):
        raise InputError(
            f"--out {folder}: a mission exports to a folder, with a .plan for each flight. "
            "For GeoJSON tracks, name a run's folder instead of the mission"
        )
    mission = mission_from(args)
    if mission.origin is None:
        raise InputError(
            f"{args.mission}: a .plan is in latitude and longitude; add `origin: {{lat: ..., "
            "lon: ...}` to say where x = y = 0 is"
        )

    from uav_router.mission.levels import why_no_own_levels
    from uav_router.mission.names import ros_name
    from uav_router.mission.work import part_word
    from uav_router.mission.writers.plan import plan_document
    from uav_router.report.battery_advice import battery_advice
    from uav_router.report.folder import writable_folder
    from uav_router.sim.planned_route import planned_flights, without_faults
    from uav_router.sim.simulator import simulate

    files = [folder / f"{ros_name(mission, index)}.plan" for index in range(len(mission.vehicles))]
    for file in files:
        refuse_existing(file)
    writable_folder(folder)
    with flight_progress(part_word(mission)) as progress:
        flown = simulate(without_faults(mission), progress=progress)
    if flown.interrupted:
        raise KeyboardInterrupt
    routes = [planned_flights(flown, index) for index in range(len(files))]
    plans, lines = {}, []
    for index, (vehicle, flights, named) in enumerate(
        zip(flown.vehicles, routes, files, strict=True)
    ):
        for number, route in enumerate(flights, 1):
            file = named.with_stem(f"{named.stem}-{number}") if len(flights) > 1 else named
            refuse_existing(file)
            plans[file] = json.dumps(plan_document(mission, index, route), indent=2) + "\n"
            heights = [w.point[2] - mission.ground_at(*w.point[:2]) for w in route]
            span = " to ".join(dict.fromkeys(f"{pick(heights):.4g}" for pick in (min, max)))
            what = counted(vehicle.visits, "goal")
            if len(flights) > 1 or flown.stretches:
                what = f"flight {number}, {counted(len(route) - 1, 'waypoint')}"
            lines.append(f"{vehicle.id}: {what} at {span} m: {file}")
        if not flights:
            lines.append(f"{vehicle.id}: no plan: {vehicle.stayed_on_pad or 'it visits no goal'}")
    for file, text in plans.items():
        write_atomically(file, text)
    lines += reason_lines("In no plan", [(goal.id, goal.reason or "") for goal in flown.goals_left])
    print(printable("\n".join(filter(None, [*lines, battery_advice(flown)]))))
    if sum(map(bool, routes)) > 1:
        advice = "do not take turns at the pads; launch and land them one at a time"
        if why_no_own_levels(mission):
            advice = "share heights, and do not keep apart; fly them one at a time"
        print(f"note: vehicles that fly these plans on their own {advice}", file=sys.stderr)
    return 0 if flown.complete else 1
