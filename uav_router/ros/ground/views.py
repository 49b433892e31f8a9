"""Publishes what RViz and Foxglove show.

Markers, poses and paths are built only while their topic has a subscriber.
"""

import math
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Pose, PoseStamped, Quaternion, TransformStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import Header
from transforms3d.quaternions import axangle2quat
from visualization_msgs.msg import MarkerArray

from uav_router.onboard.link import Vector
from uav_router.planning.trajectory import Trajectory
from uav_router.ros.ground.listener import Listener
from uav_router.ros.ground.markers import FRAME, Place, Scene, point
from uav_router.ros.nodes.wiring.topics import RELIABLE

MOST_POINTS = 1000  # of a flown path; older parts are thinned out
STEP_M = 0.5


class Views:
    def __init__(self, node: Node, listener: Listener) -> None:
        self._node, self._fleet, self._namespaces = node, listener.fleet, listener.namespaces
        self._scene = Scene(self._fleet)
        self._trails: list[list[Place]] = [[] for _ in self._namespaces]
        self._markers = node.create_publisher(MarkerArray, "/markers", RELIABLE)
        self._poses, self._flown, self._planned = (
            [node.create_publisher(kind, f"{ns}/{name}", RELIABLE) for ns in self._namespaces]
            for kind, name in ((PoseStamped, "pose"), (Path, "path"), (Path, "plan"))
        )
        self._transforms: Callable[[list[Any]], None] | None = None
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:  # PyPI's ROS 2 lacks it; markers and paths need no transform
            node.get_logger().info("tf2_msgs is not installed, so /tf is not published")
        else:
            tf = node.create_publisher(TFMessage, "/tf", RELIABLE)
            self._transforms = lambda transforms: tf.publish(TFMessage(transforms=transforms))

    def show_vehicles(self) -> None:
        header, transforms = self._header(), []
        for vehicle, member in enumerate(self._fleet.members):
            if member.state is None:
                continue
            self._extend_trail(vehicle, member.state.position)
            tilt = _tilt(member.state.thrust_axis)
            if self._poses[vehicle].get_subscription_count():
                pose = Pose(position=point(member.state.position), orientation=tilt)
                self._poses[vehicle].publish(PoseStamped(header=header, pose=pose))
            body = f"{self._namespaces[vehicle][1:]}/base_link"
            transforms.append(TransformStamped(header=header, child_frame_id=body))
            transform, shift = transforms[-1].transform, transforms[-1].transform.translation
            transform.rotation, (shift.x, shift.y, shift.z) = tilt, member.state.position
        if self._transforms and transforms:
            self._transforms(transforms)
        if self._markers.get_subscription_count():
            vehicles = map(self._scene.vehicle, range(len(self._namespaces)))
            self._markers.publish(MarkerArray(markers=[m for marks in vehicles for m in marks]))

    def show_map(self) -> None:
        header, watched = self._header(), self._markers.get_subscription_count()
        markers = self._scene.ground() if watched else []
        for vehicle, trail in enumerate(self._trails):
            plan = self._plan(vehicle)
            if watched:
                markers += self._scene.paths(vehicle, trail, plan)
            for publisher, places in (
                (self._flown[vehicle], trail),
                (self._planned[vehicle], plan),
            ):
                if publisher.get_subscription_count():
                    poses = [
                        PoseStamped(header=header, pose=Pose(position=point(p))) for p in places
                    ]
                    publisher.publish(Path(header=header, poses=poses))
        if watched:
            self._markers.publish(MarkerArray(markers=markers))

    def _header(self) -> Any:
        return Header(stamp=self._node.get_clock().now().to_msg(), frame_id=FRAME)

    def _extend_trail(self, vehicle: int, place: Place) -> None:
        trail = self._trails[vehicle]
        if not trail or math.dist(trail[-1], place) >= STEP_M:
            trail.append(place)
        if len(trail) > MOST_POINTS:
            del trail[1 : MOST_POINTS // 2 : 2]

    def _plan(self, vehicle: int) -> list[Place]:
        member = self._fleet.members[vehicle]
        if not (
            member.trajectory
            and member.trajectory.pieces
            and member.state
            and member.state.airborne
        ):
            return []
        ahead = Trajectory.from_flat(member.trajectory.pieces).since(member.state.time)
        surface = self._fleet.mission.surface
        return [(x, y, surface.height_at(x, y) + level) for x, y, level in ahead.points()]


def _tilt(up: Vector) -> Any:
    """The quaternion of the shortest rotation from vertical to the body's `up` axis.

    It has no yaw, because a vehicle's state message does not include its heading.
    """
    level = math.hypot(up[0], up[1])
    axis = (-up[1], up[0], 0.0) if level else (1.0, 0.0, 0.0)
    w, x, y, z = axangle2quat(axis, math.atan2(level, up[2])).tolist()
    return Quaternion(x=x, y=y, z=z, w=w)
