"""Prints where one SIH vehicle truly is, as it tells its display: UTC, lat, lon, height, armed.

    python benchmarks/sih_truth.py INSTANCE

Unlike the times in PX4's own logs, these are on one clock for all instances.
"""

import sys
import time

from pymavlink import mavutil

DISPLAY_PORT = 19410

if __name__ == "__main__":
    link = mavutil.mavlink_connection(f"udpin:127.0.0.1:{DISPLAY_PORT + int(sys.argv[1])}")
    while state := link.recv_match(type="HIL_STATE_QUATERNION", blocking=True):
        place = state.lat / 1e7, state.lon / 1e7, state.alt / 1e3
        print(time.time(), *place, int(bool(link.motors_armed())), flush=True)
