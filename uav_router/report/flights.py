"""A run's flights, each from a take-off to a landing, and the battery that each was made on."""

import math
from typing import NamedTuple

import numpy as np

from uav_router.mission.edit import batteries_asked
from uav_router.report import tracks
from uav_router.report.run import Run

SHORTEST_STAND_S = 2.0  # a shorter time on the ground is a bounce, and does not end the flight


class Flight(NamedTuple):
    vehicle: int
    battery: int  # which of the vehicle's batteries, from 1
    from_s: float
    until_s: float
    energy_j: float
    battery_before: float | None  # the charge at take-off, from 0 to 1
    battery_left: float | None


def flights_of(run: Run) -> list[Flight]:
    flights = []
    for vehicle, track in enumerate(run.tracks):
        rows = np.flatnonzero(tracks.flying(track))
        stands = (np.diff(rows) > 1) & (np.diff(track[rows, tracks.T]) > SHORTEST_STAND_S)
        for span in np.split(rows, np.flatnonzero(stands) + 1) if len(rows) else ():
            first, last = track[max(span[0] - 1, 0)], track[min(span[-1] + 1, len(track) - 1)]
            from_s = round(float(track[span[0], tracks.T]), 3)
            battery = 1 + batteries_asked((e.edit for e in run.edits if e.t < from_s), vehicle)
            shares = [float(row[tracks.BATTERY]) for row in (first, last)]
            before, left = (round(s, 3) if math.isfinite(s) else None for s in shares)
            used_j = round(float(last[tracks.USED] - first[tracks.USED]))
            until_s = round(float(last[tracks.T]), 3)
            flights.append(Flight(vehicle, battery, from_s, until_s, used_j, before, left))
    return flights
