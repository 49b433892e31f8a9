"""How well calibration predicts flights that it has not seen, beside a plain linear fit.

python benchmarks/calibration_error.py FOLDER_OF_LOGS --mass 3.68
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from uav_router.calibration.even_steps import smoothed
from uav_router.calibration.fitting import fit_power
from uav_router.calibration.flight_log import Array, FlightLog
from uav_router.calibration.log_files import log_paths, read_log
from uav_router.calibration.motion import motion_of
from uav_router.calibration.prediction import power_over
from uav_router.calibration.samples import Flight
from uav_router.calibration.usable_logs import usable_flights

Model = Callable[[Flight], Array]
Split = tuple[Sequence[Flight], Sequence[Flight]]  # seen, unseen

MANOEUVRE_M_S2 = 0.7


def physical(seen: Sequence[Flight]) -> Model:
    fit = fit_power(seen)
    return lambda flight: power_over(flight.motion, fit, flight.mass_kg)


def linear(seen: Sequence[Flight]) -> Model:
    """In mass, climb, descent and airspeed, on the same prepared motion."""

    def terms(flight: Flight) -> Array:
        motion = flight.motion
        climb = motion.air_velocity[:, 2]
        flying = [np.ones_like(climb), flight.mass_kg, climb, np.abs(climb), motion.airspeed_m_s]
        return np.column_stack(
            [*(term * motion.airborne for term in flying), motion.spinning_up, ~motion.airborne]
        )

    measured = np.concatenate([flight.power_w[flight.motion.recorded] for flight in seen])
    rows = np.vstack([terms(flight)[flight.motion.recorded] for flight in seen])
    weights = np.linalg.lstsq(rows, measured, None)[0]
    return lambda flight: terms(flight) @ weights


def by_group(seen: list[Flight], unseen: list[Flight], groups: Array) -> list[Split]:
    """Each group in turn is predicted from all the others."""
    return [
        (
            [flight for flight, other in zip(seen, groups, strict=True) if other != group],
            [flight for flight, other in zip(unseen, groups, strict=True) if other == group],
        )
        for group in np.unique(groups)
    ]


def manoeuvres(flight: Flight) -> Flight:
    """Only the seconds of braking, turning and speeding up, as an irregular route is full of."""
    change = smoothed(np.linalg.norm(flight.motion.acceleration[:, :2], axis=1), 1.5)
    return flight.only(change > MANOEUVRE_M_S2, flight.motion.name)


def between(flight: Flight, slowest: float, fastest: float) -> Flight:
    airspeed = flight.motion.airspeed_m_s
    return flight.only((slowest <= airspeed) & (airspeed < fastest), flight.motion.name)


def trials(logs: list[FlightLog], mass_kg: float) -> Iterator[tuple[str, list[Split]]]:
    def flights_without(*columns: str) -> list[Flight]:
        motions = [motion_of(replace(log, **dict.fromkeys(columns)), []) for log in logs]
        return usable_flights(motions, mass_kg, [])

    flights = flights_without()
    order = np.arange(len(flights))
    folds = order % 10
    yield "Ten folds of whole flights", by_group(flights, flights, folds)
    for label, columns in {
        "z": ["height_m"],
        "airspeed": ["airspeed_m_s"],
        "z or airspeed": ["height_m", "airspeed_m_s"],
        "payload_kg": ["payload_kg"],
    }.items():
        bare = flights_without(*columns)
        yield f"No {label} in any log", by_group(bare, bare, folds)
        if label == "z or airspeed":
            yield f"No {label} in the predicted log", by_group(flights, bare, folds)

    cruise = np.array([np.percentile(f.motion.ground_speed_m_s, 95) for f in flights])
    payloads = np.array([flight.mass_kg.mean() for flight in flights]).round(2)
    yield "An unseen cruise speed", by_group(flights, flights, np.rint(cruise / 2))
    yield "An unseen payload", by_group(flights, flights, payloads)
    yield "An unseen fifth, in file order", by_group(flights, flights, order * 5 // len(order))
    yield (
        "The faster half from the slower",
        by_group(flights, flights, cruise > np.median(cruise))[1:],
    )
    yield (
        "Above 10 m/s of airspeed from below 8",
        by_group(
            [between(flight, 0, 8) for flight in flights],
            [between(f, 10, 99) for f in flights],
            folds,
        ),
    )
    yield "Manoeuvres alone", by_group(flights, [*map(manoeuvres, flights)], folds)
    draws = [np.random.default_rng(seed).permutation(order) for seed in range(20)]
    yield (
        "Five logs to fit, 20 draws",
        [([flights[i] for i in draw[:5]], [flights[i] for i in draw[5:]]) for draw in draws],
    )


def errors(fit: Callable[[Sequence[Flight]], Model], splits: list[Split]) -> Array:
    found = []
    for seen, unseen in splits:
        if seen:
            model = fit(seen)
            found += [
                model(flight)[steps].sum() / flight.power_w[steps].sum() - 1
                for flight in unseen
                if flight.motion.seconds(steps := flight.motion.recorded) >= 10
            ]
    return np.array(found or [np.nan])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", help="of one vehicle's logs")
    parser.add_argument("--mass", type=float, required=True, help="kg, without payload")
    args = parser.parse_args()
    if not Path(args.folder).is_dir():
        print(f"skipped: there is no folder of logs at {args.folder}")
        return
    logs = [read_log(path, with_power=True, notes=[]) for path in log_paths([args.folder])]
    print(f"{len(logs)} logs\n")
    print("| Trial | Mean error | Bias | Worst | Linear fit's mean error |\n|---|---|---|---|---|")
    for name, splits in trials(logs, args.mass):
        ours, plain = errors(physical, splits), errors(linear, splits)
        print(
            f"| {name} | {np.abs(ours).mean():.1%} | {ours.mean():+.1%} | {np.abs(ours).max():.1%} "
            f"| {np.abs(plain).mean():.1%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
