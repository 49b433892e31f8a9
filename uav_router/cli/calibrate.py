"""`uav-router calibrate`: an airframe file from flight logs."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING

from uav_router.cli.logs import add_logs, motions_from, print_notes
from uav_router.errors import InputError
from uav_router.files.wording import counted, printable

if TYPE_CHECKING:
    from uav_router.calibration.calibrate import Calibration


def add_to(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "calibrate",
        help="fit an airframe's power model to flight logs",
        description="Fits a physical power model to one vehicle's logs. Writes an airframe file, "
        "and beside it a .png plot of the fit and its cross-validated error.",
    )
    add_logs(parser, "t,vx,vy,vz and voltage,current or power_w")
    parser.add_argument(
        "--mass",
        type=_positive,
        required=True,
        metavar="KG",
        help="ready to fly, without the payload that a log's payload_kg column names",
    )
    parser.add_argument("--out", required=True, metavar="AIRFRAME.yaml", help="never overwritten")
    parser.add_argument(
        "--battery-wh",
        type=_positive,
        metavar="WH",
        help="the battery's usable energy (default: assumed, 15 minutes of hover at most)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from uav_router.calibration.airframe_text import airframe_text
    from uav_router.calibration.calibrate import calibrate
    from uav_router.calibration.plot import plot_png
    from uav_router.files.atomic import write_atomically

    out, plot = _targets(args.out)
    notes: list[str] = []
    motions = list(motions_from(args, with_power=True, notes=notes))
    calibration = calibrate(motions, out.stem, args.mass, args.battery_wh, notes, args.air_density)
    text, png = airframe_text(calibration), plot_png(calibration)
    out.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(out, text)
    plot.write_bytes(png)
    print_notes(notes)
    print(printable(f"{_summary(calibration)}\nWrote {out} and {plot}"))
    return 0


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < 1e6:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number such as 2.5")
    return value


def _targets(name: str) -> tuple[Path, Path]:
    out = Path(name)
    if out.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"--out {name}: an airframe file's name must end in .yaml")
    plot = out.with_suffix(".png")
    for path in (out, plot):
        if path.exists() or path.is_symlink():
            raise InputError(f"{path} exists, and is never overwritten; choose another --out")
    return out, plot


def _summary(calibration: "Calibration") -> str:
    from uav_router.vehicle.power_fit import level_power_w

    airframe, fit, masses = calibration.airframe, calibration.fit, calibration.samples.mass_kg
    worst = max(calibration.checks, key=lambda check: abs(check.error))
    slowest, fastest = fit.airspeed_range_m_s
    rows = {
        "Fitted to": f"{counted(len(calibration.flights), 'log')}, "
        f"{calibration.samples.seconds / 60:.1f} min of flight at "
        + " to ".join(dict.fromkeys(f"{mass:.2f}" for mass in (masses.min(), masses.max())))
        + " kg",
        "Energy error": f"{calibration.error:.1%} mean, cross-validated on {calibration.held_out}",
        "Worst": f"{worst.error:+.1%}, {worst.name}",
        "Airspeed range": f"{slowest:g} to {fastest:g} m/s",
        "Uncertainty": f"{fit.uncertainty:.1%}, and {fit.uncertainty_per_m_s:.1%} more for each "
        "m/s above that range; the reserve allows for it",
        "Limits": f"{airframe.max_speed_m_s:g} m/s over the ground, "
        f"in wind up to {airframe.max_wind_m_s:g} m/s",
        "Hover": f"{level_power_w(fit, airframe.mass_kg, 0.0):.0f} W without payload",
        "Battery": f"{airframe.battery_wh:.4g} Wh"
        + ("" if calibration.battery_given else ", ASSUMED: set battery_wh before a real flight"),
    }
    return "\n".join(f"{title:<16}{text}" for title, text in rows.items())
