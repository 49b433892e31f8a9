"""Checks a PX4 simulation against the simulator's ground truth in PX4's own logs.

    python benchmarks/px4_truth.py RUN_FOLDER [--disturbed ID ...]

Exit status 1 if a check fails. A disturbed vehicle need not land, nor stay in offboard mode.
"""

import argparse
import itertools
import math
import sys
from pathlib import Path

import numpy as np
from checks import Check, report
from px4_places import fences, goals, heights, heights_above_ground, lines_and_photos
from px4_record import record_checks
from pyulog import ULog
from scipy.optimize import minimize

from uav_router.mission.frame import Frame
from uav_router.mission.levels import cruise_level
from uav_router.mission.model import Mission
from uav_router.report import tracks
from uav_router.report.folder import read_run
from uav_router.report.run import Run
from uav_router.ros.px4.origin import origin_of
from uav_router.ros.px4.topics import ARMING_STATE_ARMED, NavigationState
from uav_router.ros.simulators.weather import is_steady
from uav_router.ros.simulators.world import pad_height_m
from uav_router.sim.wind import wind_model

SIH_AIRFRAME = 10040
AIRBORNE_M, ON_PAD_M = 0.3, 1.5
STRETCH_S = 10.0
WIND_SETTLES_S = 10.0  # after the vehicle has reached its height


class Flight:
    """One vehicle's log. Times are PX4's, in seconds."""

    def __init__(self, path: Path, mission: Mission, vehicle: int) -> None:
        self._log = ULog(str(path))
        truth = self.topic("vehicle_global_position_groundtruth")
        frame = Frame(origin_of(mission, simulated=True))
        level = [frame.to_xy(lat, lon) for lat, lon in zip(truth["lat"], truth["lon"], strict=True)]
        self.t = truth["t"]
        ground_m = np.interp(self.t[0] + 1.5, self.t, truth["alt"])
        self.position = np.column_stack(
            [level, truth["alt"] - ground_m + pad_height_m(mission, vehicle)]
        )
        self.heights = heights_above_ground(mission, self.position)
        self.status = self.topic("vehicle_status")
        self.has_own_clock = self._log.initial_parameters["SYS_AUTOSTART"] == SIH_AIRFRAME

    def topic(self, name: str) -> dict[str, np.ndarray]:
        found = [dataset.data for dataset in self._log.data_list if dataset.name == name]
        return {**found[0], "t": found[0]["timestamp"] * 1e-6} if found else {"t": np.empty(0)}

    def at(self, t: np.ndarray) -> np.ndarray:
        """NaN once the log has ended."""
        return np.column_stack([np.interp(t, self.t, v, right=np.nan) for v in self.position.T])

    def times_of(self, track: np.ndarray) -> np.ndarray:
        """PX4's time at each row of our track: the offset and rate that fit the motion best."""
        t, recorded = track[:, tracks.T], track[:, tracks.X : tracks.Z + 1]

        def misfit(clock: tuple[float, float]) -> float:
            times = np.minimum(clock[0] + t * (1 + clock[1] / 100), self.t[-1])
            return float(np.mean((self.at(times) - recorded) ** 2))

        rough = min(np.arange(0, self.t[-1], 0.5), key=lambda offset: misfit((offset, 0.0)))
        offset, percent = minimize(misfit, (rough, 0.1), method="Powell").x
        times = offset + t * (1 + percent / 100)
        if not self.has_own_clock:
            return times
        # On a busy machine each SIH instance also loses time in its own way, a little at a time.
        shifts = np.linspace(-0.5, 0.5, 51)
        middles, best = [], []
        for rows in np.array_split(np.arange(len(t)), max(1, round(t[-1] / STRETCH_S))):
            wrong = [
                self.at(np.minimum(times[rows] + s, self.t[-1])) - recorded[rows] for s in shifts
            ]
            costs = np.mean(np.square(wrong), axis=(1, 2)) + 0.1 * shifts**2
            middles.append(t[rows].mean())
            best.append(shifts[costs.argmin()])
        return times + np.interp(t, middles, best)

    def spans(self, holds: np.ndarray) -> list[tuple[float, float]]:
        """The stretches of time in which a condition on the status holds."""
        edges = np.flatnonzero(np.diff(np.r_[0, holds.astype(int), 0]))
        t = np.r_[self.status["t"], self.t[-1]]
        return [(t[start], t[end]) for start, end in edges.reshape(-1, 2)]


def check_run(folder: Path, disturbed: tuple[str, ...] = ()) -> list[Check]:
    run = read_run(folder)
    flights = {}
    for index, vehicle in enumerate(run.mission.vehicles):
        logs = sorted((folder / "logs" / "sim" / f"px4_{index}").glob("log/*/*.ulg"))
        if not logs:
            return [Check(False, "logs", f"{folder} holds no PX4 log of {vehicle.id}")]
        flights[vehicle.id] = Flight(logs[-1], run.mission, index)
    times = [f.times_of(track) for f, track in zip(flights.values(), run.tracks, strict=True)]
    undisturbed = {name: flight for name, flight in flights.items() if name not in disturbed}
    return [
        goals(run, flights),
        *lines_and_photos(run, flights),
        fences(run.mission, flights),
        *heights(run.mission, undisturbed),
        _separation(run, list(flights.values()), times),
        *_autopilots(undisturbed),
        *_homecomings(run.mission, undisturbed),
        _setpoint_gaps(undisturbed),
        _tracks(run, list(flights.values()), times),
        _tracking(undisturbed),
        _wind(run),
        *record_checks(run, bool(disturbed)),
    ]


def _separation(run: Run, flights: list[Flight], times: list[np.ndarray]) -> Check:
    if flights[0].has_own_clock:
        t = np.arange(0, run.duration_s, 0.02)
        clocks = [
            np.interp(t, track[:, tracks.T], own, right=np.inf)
            for track, own in zip(run.tracks, times, strict=True)
        ]
    else:
        clocks = [np.arange(0, max(flight.t[-1] for flight in flights), 0.02)] * len(flights)
    nearest_m = np.inf
    places = [flight.at(clock) for flight, clock in zip(flights, clocks, strict=True)]
    for a, b in itertools.combinations(places, 2):
        both_up = np.minimum(*(heights_above_ground(run.mission, p) for p in (a, b))) > AIRBORNE_M
        nearest_m = np.linalg.norm((a - b)[both_up], axis=1).min(initial=nearest_m)
    text = f"{nearest_m:.2f} m at the nearest; the mission asks for {run.mission.separation:g} m"
    return Check(bool(nearest_m >= run.mission.separation), "separation", text)


def _autopilots(flights: dict[str, Flight]) -> list[Check]:
    failed = [name for name, flight in flights.items() if flight.status["failsafe"].any()]
    aloft = [
        name
        for name, flight in flights.items()
        if flight.status["arming_state"][-1] == ARMING_STATE_ARMED
        or flight.heights[-1] > AIRBORNE_M
    ]
    return [
        Check(not failed, "failsafes", ", ".join(failed) or "none"),
        Check(not aloft, "landed, disarmed", f"not {', '.join(aloft)}" if aloft else "all"),
    ]


def _homecomings(mission: Mission, flights: dict[str, Flight]) -> list[Check]:
    away_m = max((math.dist(*f.position[[0, -1], :2]) for f in flights.values()), default=0.0)
    check = Check(away_m < ON_PAD_M, "on the pads", f"within {away_m:.2f} m")
    return [check] if mission.finish == "home" else []


def _offboard(flight: Flight) -> list[tuple[float, float]]:
    armed = flight.status["arming_state"] == ARMING_STATE_ARMED
    return flight.spans(armed & (flight.status["nav_state"] == NavigationState.OFFBOARD))


def _setpoint_gaps(flights: dict[str, Flight]) -> Check:
    """As they arrived inside PX4."""
    gaps = [np.empty(0)]
    for flight in flights.values():
        t = flight.topic("trajectory_setpoint")["t"]
        gaps += [np.diff(np.r_[a, t[(a < t) & (t < b)], b]) for a, b in _offboard(flight)]
    all_s = np.concatenate(gaps)
    if not all_s.size:
        return Check(False, "setpoints", "none were sent")
    text = f"{1 / all_s.mean():.1f} Hz, longest gap {all_s.max() * 1000:.0f} ms"
    return Check(bool(all_s.max() <= 0.2 and all_s.mean() <= 0.05), "setpoints", text)


def _tracks(run: Run, flights: list[Flight], times: list[np.ndarray]) -> Check:
    errors = np.concatenate(
        [
            flight.at(own) - track[:, tracks.X : tracks.Z + 1]
            for flight, track, own in zip(flights, run.tracks, times, strict=True)
        ]
    )
    level_m, up_m = np.hypot(errors[:, 0], errors[:, 1]), np.abs(errors[:, 2])
    level_m, up_m = np.nanpercentile(level_m, 99), np.nanpercentile(up_m, 99)
    text = f"99% within {level_m:.2f} m of the truth sideways, {up_m:.2f} m in height"
    return Check(bool(max(level_m, up_m) <= 1.0), "tracks.csv", text)


def _tracking(flights: dict[str, Flight]) -> Check:
    errors = [np.zeros(1)]
    for flight in flights.values():
        wanted, own = flight.topic("trajectory_setpoint"), flight.topic("vehicle_local_position")
        for start, end in _offboard(flight):
            inside = (start < wanted["t"]) & (wanted["t"] < end)
            north, east = (
                np.interp(wanted["t"], own["t"], own[axis]) - wanted[f"position[{index}]"]
                for index, axis in enumerate("xy")
            )
            errors.append(np.hypot(north, east)[inside])
    all_m = np.concatenate(errors)
    text = (
        f"{np.nanpercentile(all_m, 95):.2f} m for 95% of the time, {np.nanmax(all_m):.2f} m at most"
    )
    return Check(None, "off the setpoint", text)


def _wind(run: Run) -> Check:
    errors, wind = [np.empty(0)], wind_model(run.mission)
    for index, (track, belief) in enumerate(zip(run.tracks, run.beliefs, strict=True)):
        cruising = (
            track[:, tracks.Z] - tracks.ground_under(run.mission, track)
            > cruise_level(run.mission, index) - 1
        )
        if cruising.any():
            settled = track[:, tracks.T] > track[cruising, tracks.T][0] + WIND_SETTLES_S
            wrong = belief[:, :2] - [wind(t) for t in track[:, tracks.T]]
            errors.append(np.linalg.norm(wrong[cruising & settled], axis=1))
    all_m_s = np.concatenate(errors)
    if not all_m_s.size:
        return Check(None, "wind estimate", "no flight was long enough")
    text = f"off by {np.median(all_m_s):.2f} m/s in the median, {all_m_s.max():.2f} m/s at most"
    limited = is_steady(run.mission) and run.mission.tuning.wind_source != "none"
    passed = bool(np.median(all_m_s) <= 0.5 and all_m_s.max() <= 1.0)
    return Check(passed if limited else None, "wind estimate", text)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--disturbed", nargs="*", default=[], metavar="ID")
    args = parser.parse_args()
    sys.exit(report(check_run(args.folder, tuple(args.disturbed))))
