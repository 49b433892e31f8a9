"""The true wind of a simulation, as a function of time alone."""

import math
import random
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from uav_router.mission.model import Mission
from uav_router.mission.wind_file import read_wind

WindModel = Callable[[float], tuple[float, float]]

PATTERN_PERIOD_S = 40.0
PATTERN_BLOWS_S = 30.0

_GUST_STEP_S = 0.25
_GUST_MEMORY_S = 5.0  # the gusts' correlation time
_GUST_RISE_S = 0.5  # the time constant of a second filter, so that the wind never jumps
_GUST_STEPS = 8192  # gusts repeat after 34 minutes


def wind_model(mission: Mission) -> WindModel:
    """A function from seconds since the start to the air's velocity east and north, in m/s.

    The same seed gives the same wind.
    """
    wind = mission.simulation.wind
    if wind.samples or wind.file:
        mean = recorded(wind.samples or read_wind(wind.file or ""))
    elif wind.pattern:
        mean = paper_pattern(wind.speed, mission.seed)
    else:
        mean = steady(wind.speed, wind.from_deg)
    deviation = mission.simulation.gusts
    return with_gusts(mean, deviation, mission.seed) if deviation else mean


def steady(speed: float, from_deg: float) -> WindModel:
    """A constant wind. `from_deg` is the compass bearing that it comes from."""
    bearing = math.radians(from_deg)
    velocity = (-speed * math.sin(bearing), -speed * math.cos(bearing))
    return lambda t: velocity


def paper_pattern(speed: float, seed: int) -> WindModel:
    """Of every 40 s, 30 s from a random one of the four compass points, then 10 s of calm."""
    directions = ((0.0, -speed), (-speed, 0.0), (0.0, speed), (speed, 0.0))
    blows = random.Random(f"pattern {seed}").choices(directions, k=1024)

    def at(t: float) -> tuple[float, float]:
        period, into = divmod(max(t, 0.0), PATTERN_PERIOD_S)
        return blows[int(period) % len(blows)] if into < PATTERN_BLOWS_S else (0.0, 0.0)

    return at


def recorded(samples: Sequence[tuple[float, float, float]]) -> WindModel:
    """A wind interpolated linearly between (t, east, north) samples, and constant outside them."""
    times = [sample[0] for sample in samples]

    def at(t: float) -> tuple[float, float]:
        after = bisect_right(times, t)
        if after in (0, len(times)):
            return samples[max(after - 1, 0)][1:]
        (t0, east0, north0), (t1, east1, north1) = samples[after - 1], samples[after]
        share = (t - t0) / (t1 - t0)
        return east0 + share * (east1 - east0), north0 + share * (north1 - north0)

    return at


def with_gusts(mean: WindModel, deviation: float, seed: int) -> WindModel:
    """Adds smooth noise to each axis, with that standard deviation."""
    gust = recorded(_unit_gusts(seed))

    def at(t: float) -> tuple[float, float]:
        east, north = mean(t)
        gust_east, gust_north = gust(t % (_GUST_STEPS * _GUST_STEP_S))
        return east + deviation * gust_east, north + deviation * gust_north

    return at


@lru_cache(maxsize=2)
def _unit_gusts(seed: int) -> list[tuple[float, float, float]]:
    """Samples (t, east, north) of gusts with a standard deviation of 1.

    They are white noise through two low-pass filters, applied by FFT so that the series repeats
    without a jump.
    """
    random_state = np.random.default_rng([seed, 0x6057])
    omega = 2 * np.pi * np.fft.rfftfreq(_GUST_STEPS, _GUST_STEP_S)
    gain = 1 / ((1 + 1j * omega * _GUST_MEMORY_S) * (1 + 1j * omega * _GUST_RISE_S))
    gain[0] = 0
    noise = np.fft.irfft(np.fft.rfft(random_state.standard_normal((2, _GUST_STEPS))) * gain)
    east, north = (noise / noise.std(axis=1, keepdims=True)).tolist()
    return [
        (step * _GUST_STEP_S, east[step % _GUST_STEPS], north[step % _GUST_STEPS])
        for step in range(_GUST_STEPS + 1)
    ]
