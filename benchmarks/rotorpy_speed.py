"""CPU time of our dynamics and controller at 200 Hz, against RotorPy's single vehicle.

Both fly the same vehicle round the same circle in the same wind, in alternating rounds.
"""

import argparse
import time
from collections.abc import Callable

import numpy as np
from rotorpy_vehicle import RotorPyVehicle, hummingbird_airframe

from uav_router.vehicle import dynamics

RADIUS_M, RATE_RAD_S, HEIGHT_M = 5.0, 0.5, 20.0
WIND = (3.0, 0.0)
SETPOINT_S = 0.1  # the simulator hands the compiled loop a setpoint this often
OUR_LONGER = 100  # our flight is this many times as long, so that it can be timed


def circle(times: np.ndarray) -> np.ndarray:
    """For each time: position, velocity and acceleration."""
    turn = RADIUS_M * np.exp(1j * RATE_RAD_S * times)
    level = np.column_stack([turn * (1j * RATE_RAD_S) ** order for order in range(3)])
    return np.stack([level.real, level.imag, np.ones(level.shape) * (HEIGHT_M, 0, 0)], axis=-1)


def ours(seconds: float) -> Callable[[], np.ndarray]:
    constants = dynamics.constants(hummingbird_airframe())
    setpoints = [[*map(tuple, row)] for row in circle(np.arange(0, seconds, SETPOINT_S)).tolist()]
    steps = round(SETPOINT_S / dynamics.STEP_S)

    def fly() -> np.ndarray:
        state = np.zeros(dynamics.STATE_SIZE)
        state[:3] = setpoints[0][0]
        for position, velocity, acceleration in setpoints:
            dynamics.follow(constants, state, position, velocity, acceleration, 0.0, *WIND, steps)
        return state[:3]

    return fly


def rotorpy(seconds: float) -> Callable[[], np.ndarray]:
    """Its vehicle and controller alone, without the sensors and logging of its Environment."""
    setpoints = circle(np.arange(0, seconds, dynamics.STEP_S))

    def fly() -> np.ndarray:
        vehicle = RotorPyVehicle(setpoints[0, 0], dynamics.STEP_S)
        for setpoint in setpoints:
            vehicle.step(*setpoint, WIND)
        return vehicle.position

    return fly


def times_real_time(fly: Callable[[], np.ndarray], seconds: float) -> float:
    start = time.process_time()
    position = fly()
    cpu_s = time.process_time() - start
    if not np.linalg.norm(position - circle(np.array([seconds]))[0, 0]) < 1.0:
        raise SystemExit("a vehicle did not follow the circle, so its time means nothing")
    return seconds / cpu_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=int, default=4, help="that RotorPy flies in a round")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    ours(1.0)()  # compiles
    our_s = OUR_LONGER * args.seconds
    flights = (ours(our_s), our_s), (rotorpy(args.seconds), args.seconds)
    speeds = np.array([[times_real_time(*each) for each in flights] for _ in range(args.rounds)])
    ratios = speeds[:, 0] / speeds[:, 1]
    print(f"uav_router  {np.median(speeds[:, 0]):8,.0f} times real time")
    print(f"RotorPy     {np.median(speeds[:, 1]):8.2f} times real time")
    print(f"Ratio       {np.median(ratios):8,.0f}, from {ratios.min():,.0f} to {ratios.max():,.0f}")


if __name__ == "__main__":
    main()
