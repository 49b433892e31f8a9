"""The power model that calibration fits to flight logs."""

import numpy as np
from numpy.typing import NDArray

from uav_router.files.schema import Strict


class PowerFit(Strict):
    """Fitted coefficients, and the airspeeds that the logs covered."""

    airspeed_range_m_s: tuple[float, float]


def fitted_power_w(
    fit: PowerFit,
    mass_kg: float | NDArray[np.float64],
    air_velocity: NDArray[np.float64],
    acceleration: NDArray[np.float64],
) -> NDArray[np.float64]:
    """Electrical power in flight for rows of (east, north, up) motion. Mass includes payload."""
    raise NotImplementedError
