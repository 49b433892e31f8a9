"""Checks that the record of a PX4 simulation agrees with itself and with its mission."""

import numpy as np
from checks import Check

from uav_router.report import tracks
from uav_router.report.run import Run
from uav_router.ros.simulators.weather import is_steady
from uav_router.sim.wind import wind_model

LONGEST_DELAY_S, ENERGY_SHARE = 0.3, 0.08
SET_OFF_M = 3.0  # beyond what the wind moves a climbing vehicle


def record_checks(run: Run, disturbed: bool) -> list[Check]:
    checks = [_steps(run)]
    if not disturbed:
        checks.append(_energy(run))
    if not is_steady(run.mission) and run.source.endswith("Gazebo"):
        checks.append(_wind_delay(run))
    return checks


def _steps(run: Run) -> Check:
    """No step between two rows in flight may imply over 1.2 times their speed, plus 0.5 m/s.

    On the ground only PX4's estimate moves, and it may jump.
    """
    excess = [np.full(1, -np.inf)]
    for track in (track for track in run.tracks if len(track) > 1):
        moved_m = np.linalg.norm(np.diff(track[:, tracks.X : tracks.Z + 1], axis=0), axis=1)
        speed = np.linalg.norm(track[:, tracks.VX : tracks.VZ + 1], axis=1)
        over = moved_m / np.diff(track[:, tracks.T]) - 1.2 * np.maximum(speed[1:], speed[:-1])
        flying = tracks.flying(track)
        excess.append(over[flying[1:] | flying[:-1]])
    worst = np.concatenate(excess).max()
    return Check(bool(worst <= 0.5), "steps", f"at most 1.2 times the speed {worst:+.2f} m/s")


def _energy(run: Run) -> Check:
    """Against what each vehicle predicted as it set off from above its pad.

    The prediction at lift-off is shown too. The team often finds a better division in the climb, so
    that one may be for routes which were never flown. If it finds one later still, the flight may
    use less than predicted, but not more.
    """
    rows, set_off_s = [], np.inf
    for vehicle, track, belief in zip(run.vehicles, run.tracks, run.beliefs, strict=True):
        if (flying := tracks.flying(track)).any():
            level = track[flying, tracks.X : tracks.Y + 1]
            setting_off = np.argmax(np.linalg.norm(level - level[0], axis=1) > SET_OFF_M)
            set_off_s = min(set_off_s, track[flying, tracks.T][setting_off])
            rows.append((vehicle.energy_j, belief[flying, 2][setting_off], belief[flying, 2][0]))
    recorded, predicted, at_lift_off = np.array(rows).reshape(-1, 3).T
    error = recorded.sum() / predicted.sum() - 1
    each = ", ".join(f"{share:+.1%}" for share in recorded / predicted - 1)
    text = f"{error:+.1%} of the prediction; by vehicle {each}"
    text += f"; {recorded.sum() / at_lift_off.sum() - 1:+.1%} of that at lift-off"
    if _changes_hands_after(run, set_off_s):
        error, text = max(error, 0.0), f"{text}; goals changed hands after setting off"
    foreseeable = run.mission.strategy == "tour" and not run.mission.simulation.orders
    foreseeable &= all(v.batteries == 1 for v in run.mission.vehicles)  # it is for one flight
    return Check(bool(abs(error) <= ENERGY_SHARE) if foreseeable else None, "energy", text)


def _changes_hands_after(run: Run, t: float) -> bool:
    holders = {goal: r.vehicle for r in run.routes if r.t <= t for goal in r.route}
    return any(holders.get(visit.goal) != visit.vehicle for visit in run.visits)


def _wind_delay(run: Run) -> Check:
    """How old, at most, the mission's wind is that the simulator reported at each row."""
    wind, lags = wind_model(run.mission), np.arange(0, 4, 0.004)
    track = max(run.tracks, key=len)
    worst_s = 0.0
    for t, *played in track[:, [tracks.T, tracks.WIND_EAST, tracks.WIND_NORTH]]:
        if t > 1:  # until the first stretch of a track is out, nobody knows of the start
            matching = (lag for lag in lags if np.allclose(wind(t - lag), played, 0, 0.02))
            worst_s = max(worst_s, next(matching, np.inf))
    return Check(bool(worst_s <= LONGEST_DELAY_S), "wind delay", f"{worst_s:.2f} s at most")
