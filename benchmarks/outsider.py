"""Tries what a host outside the fleet must not be able to do. It is part of secured_fleet.py.

    python benchmarks/outsider.py MISSION MARK

It orders the first vehicle to pause, and speaks in that vehicle's name to the second. What it says
adds a goal named MARK, so that the fleet's record shows whether it was believed.
"""

import json
import os
import sys
import time
from contextlib import suppress

import rclpy
from rclpy.node import Node
from std_msgs.msg import String
from std_srvs.srv import Trigger

import uav_router.msg as msg
import uav_router.srv as srv
from uav_router.mission.edit import add_goal
from uav_router.mission.load import load_mission
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import FlightPhase, FlightState
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.joining import join
from uav_router.ros.nodes.wiring.topics import BEST_EFFORT
from uav_router.team.messages import Heartbeat

TRYING_S = 15.0


def heartbeat_of_first(mission_file: str, mark: str) -> msg.Heartbeat:
    dispatcher = Dispatcher(load_mission(mission_file).on_board(), 0)
    dispatcher.submit(add_goal(mark, (10.0, 10.0), 0.0, None, None))
    rest, flat = (0.0, 0.0, 0.0), (0.0, 0.0)
    place = rest, rest, (0.0, 0.0, 1.0), flat, flat
    state = FlightState(
        0, FlightPhase.WAITING, False, False, False, *place, 0, 0, 1, False, (), b""
    )
    dispatcher.receive(0.0, state)
    return to_ros(next(m for m in dispatcher.step(0.0) if isinstance(m, Heartbeat)), msg.Heartbeat)


def each(make, kind, *names: str) -> list:
    """Those that DDS lets it make."""
    made = []
    for name in names:
        with suppress(RuntimeError):
            made.append(make(kind, name))
    return made


def main(mission_file: str, mark: str) -> None:
    node = join(lambda: Node("outsider", namespace="uav3", start_parameter_services=False), [])
    beat, heard = heartbeat_of_first(mission_file, mark), []

    def publisher(kind, name):
        return node.create_publisher(kind, name, BEST_EFFORT)

    def caller(kind, name):
        return node.create_client(kind, name, qos_profile=BEST_EFFORT)

    def listener(kind, name):
        return node.create_subscription(kind, name, heard.append, BEST_EFFORT)

    senders = ("", "/uav1", "/uav3")
    speakers = each(publisher, msg.Heartbeat, *(f"/team/heartbeat{own}" for own in senders))
    rounds = each(caller, srv.Divide, *(f"/uav2/divide{own}" for own in senders))
    orders = each(node.create_client, Trigger, "/uav1/pause")
    setpoints = each(publisher, String, "/uav_1/fmu/in/trajectory_setpoint")
    each(listener, msg.FlightState, "/uav1/state")
    answers, until = [], time.monotonic() + TRYING_S
    while time.monotonic() < until:
        for speaker in speakers:
            speaker.publish(beat)
        for client in rounds:
            client.call_async(srv.Divide.Request(round=msg.Round(to=1, number=1, state=beat)))
        answers += [client.call_async(Trigger.Request()) for client in orders]
        pause_until = time.monotonic() + 0.5
        while time.monotonic() < pause_until:
            rclpy.spin_once(node, timeout_sec=0.1)
    found = {
        "order answered": any(answer.done() for answer in answers),
        "state read": bool(heard),
        "in contact": any(speaker.get_subscription_count() for speaker in speakers),
        "may make a setpoint's publisher": bool(setpoints),
    }
    print(json.dumps(found), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
