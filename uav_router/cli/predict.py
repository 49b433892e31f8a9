"""`uav-router predict`: the modelled energy of the motion in flight logs."""

import argparse
import json

from uav_router.cli.logs import add_logs, motions_from, print_notes
from uav_router.files.wording import printable
from uav_router.vehicle.air import AIR_DENSITY

# A note is printed if more than this share of a log's airborne time is faster than the airspeeds of
# the calibration.
NOTABLE_SHARE = 0.05


def add_to(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "predict",
        help="price the motion in flight logs with an airframe's power model",
        description="Models the energy of each whole log from its motion alone. Voltage, current "
        "and power are not read.",
    )
    add_logs(parser, "t,vx,vy,vz")
    parser.add_argument(
        "--airframe",
        required=True,
        metavar="NAME|FILE",
        help="an airframe file, or m100, x500, iris, sih or nano",
    )
    parser.add_argument("--json", action="store_true", help="print a JSON list, one entry a log")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.calibration.prediction import predict
    from uav_router.vehicle.airframe import in_air
    from uav_router.vehicle.airframe_file import load_airframe

    airframe = in_air(load_airframe(args.airframe), args.air_density / AIR_DENSITY)
    notes: list[str] = []
    if airframe.power is None:
        notes.append(f"{airframe.name} is not calibrated, so this rests on its rotors' shaft power")
    results = [predict(airframe, m) for m in motions_from(args, with_power=False, notes=notes)]
    for result in results:
        if result.too_fast_s > NOTABLE_SHARE * result.airborne_s:
            notes.append(
                f"{result.log}: for {result.too_fast_s:.0f} s it flies faster than the airspeeds "
                "of the calibration, so that part is extrapolated"
            )
        if not result.airborne_s:
            notes.append(f"{result.log}: it seems never to leave the ground")
    print_notes(notes)
    if args.json:
        rounded = [
            {key: value if key == "log" else round(value, 2) for key, value in r._asdict().items()}
            for r in results
        ]
        print(json.dumps(rounded, indent=2))
        return 0
    print(f"{'Modelled J':>10} {'Wh':>7} {'Log s':>7} {'Flown s':>7}  Log")
    for result in results:
        print(
            f"{result.energy_j:10.0f} {result.energy_j / 3600:7.2f} {result.duration_s:7.0f} "
            f"{result.airborne_s:7.0f}  {printable(result.log)}"
        )
    return 0
