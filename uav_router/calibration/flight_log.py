"""A flight log, whatever file it came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uav_router.errors import InputError

Array = NDArray[np.float64]

LONGEST_LOG_S = 24 * 3600.0
FASTEST_M_S = 150.0


@dataclass(frozen=True, eq=False)
class FlightLog:
    """Rows in order of time. NaN marks a value that a row lacks, None a column that all lack."""

    name: str
    t: Array  # seconds from the first row
    velocity: Array  # rows of (east, north, up), over the ground
    height_m: Array | None = None
    airspeed_m_s: Array | None = None  # horizontal
    payload_kg: Array | None = None
    airborne: Array | None = None  # 1 or 0
    power_w: Array | None = None
    armed: Array | None = None  # 1 or 0

    def __post_init__(self) -> None:
        known = np.isfinite(self.velocity).all(axis=1)
        if len(np.unique(self.t[known])) < 2:
            raise InputError(f"{self.name}: fewer than two moments have a velocity; log for longer")
        if self.duration_s > LONGEST_LOG_S:
            raise InputError(
                f"{self.name}: it spans {self.duration_s / 3600:,.0f} hours, over the limit of "
                f"{LONGEST_LOG_S / 3600:.0f}; check the unit of time, or split it into flights"
            )

    @property
    def duration_s(self) -> float:
        return float(self.t[-1])
