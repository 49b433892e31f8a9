"""The rotations between PX4's frames and ours.

PX4 has north, east, down (NED) for the world, and forward, right, down (FRD) for the body. We have
east, north, up (ENU) and forward, left, up (FLU), as ROS does.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from transforms3d.axangles import axangle2mat
from transforms3d.quaternions import quat2mat

from uav_router.onboard.link import Vector

# Both are half turns, so each is its own inverse. Their entries are exactly 0 or ±1.
ENU_FROM_NED = axangle2mat((1, 1, 0), math.pi).round()
FRD_FROM_FLU = axangle2mat((1, 0, 0), math.pi).round()


def to_enu(ned: Sequence[float]) -> Vector:
    east, north, up = (ENU_FROM_NED @ ned).tolist()
    return east, north, up


def to_ned(enu: Sequence[float]) -> Vector:
    north, east, down = (ENU_FROM_NED.T @ enu).tolist()
    return north, east, down


def attitude(q: Sequence[float]) -> NDArray[np.float64]:
    """The rotation matrix for PX4's attitude quaternion (w, x, y, z).

    Its columns are the body's forward, left and up axes, in ENU.
    """
    return ENU_FROM_NED @ quat2mat([float(part) for part in q]) @ FRD_FROM_FLU


def thrust_axis(q: Sequence[float]) -> Vector:
    east, north, up = attitude(q)[:, 2].tolist()
    return east, north, up
