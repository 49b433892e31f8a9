"""Every topic that carries one of our messages: its name, interface and quality of service."""

from typing import NamedTuple

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

import uav_router.msg as msg
from uav_router.airspace.messages import Consent, Statement
from uav_router.mission.edit import Edit
from uav_router.onboard.messages import (
    ActiveTrajectory,
    Assignment,
    Estimate,
    Event,
    FlightState,
    Photo,
    PilotStatus,
    PlannedTrajectory,
    PlannedWay,
    PlannerStatus,
    Visit,
)
from uav_router.ros.security.names import CONSENT, HEARTBEAT, STATEMENT
from uav_router.team.messages import Heartbeat

RELIABLE = QoSProfile(depth=10)
# For messages that each carry the whole state: resending a lost one would only delay a newer one.
BEST_EFFORT = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Kept by the sender, so that a listener catches up after a late start or a break in the radio.
KEPT = QoSProfile(depth=400, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Topic(NamedTuple):
    name: str  # in the vehicle's namespace, unless it starts with a slash
    interface: type
    qos: QoSProfile


TOPICS: dict[type, Topic] = {
    FlightState: Topic("state", msg.FlightState, RELIABLE),
    Estimate: Topic("estimate", msg.Estimate, RELIABLE),
    Assignment: Topic("assignment", msg.Assignment, RELIABLE),
    PlannerStatus: Topic("planner_status", msg.PlannerStatus, RELIABLE),
    PlannedTrajectory: Topic("planned_trajectory", msg.PlannedTrajectory, RELIABLE),
    ActiveTrajectory: Topic("active_trajectory", msg.PlannedTrajectory, RELIABLE),
    PlannedWay: Topic("planned_way", msg.PlannedWay, RELIABLE),
    PilotStatus: Topic("pilot_status", msg.PilotStatus, RELIABLE),
    Edit: Topic("edit", msg.Edit, RELIABLE),
    Visit: Topic("visits", msg.Visit, KEPT),
    Photo: Topic("photos", msg.Photo, KEPT),
    Event: Topic("events", msg.Event, KEPT),
    Heartbeat: Topic(HEARTBEAT, msg.Heartbeat, BEST_EFFORT),
    Statement: Topic(STATEMENT, msg.Statement, BEST_EFFORT),
    Consent: Topic(CONSENT, msg.Consent, BEST_EFFORT),
}
SIMULATOR_EVENTS = Topic("/simulator/events", msg.Event, KEPT)
WORLD = -1  # in place of a vehicle's number, for the simulator's own events
# Each change of the true wind, as a geometry_msgs/Vector3Stamped with the KEPT quality of service.
PLAYED_WIND = "/simulator/wind"
