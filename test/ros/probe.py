"""A user's own node beside a simulation, with ROS's stock settings for one host.

python probe.py listen | order ORDER | graph NODE...     prints what it found, as JSON
"""

import json
import sys
import time

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Path
from rcl_interfaces.srv import DescribeParameters, ListParameters
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from uav_router.msg import Visit


def call(node, kind, name, request):
    client = node.create_client(kind, name)
    assert client.wait_for_service(60), name
    for _ in range(5):
        future = client.call_async(request)
        rclpy.spin_until_future_complete(node, future, timeout_sec=20)
        if future.done():
            return future.result()
    raise TimeoutError(name)


def listen(node):
    found = {"markers": {}}
    kept = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)

    def on_markers(array):
        found["markers"].update({marker.ns: len(marker.points) for marker in array.markers})

    def on_diagnostics(array):
        found["diagnostics"] = {status.hardware_id: status.message for status in array.status}

    def on_path(path):
        found["path"] = [[p.pose.position.x, p.pose.position.y] for p in path.poses]

    def on_visit(visit):
        found.setdefault("visit", [visit.goal_id, *visit.position[:2]])

    node.create_subscription(MarkerArray, "/markers", on_markers, 10)
    node.create_subscription(DiagnosticArray, "/diagnostics", on_diagnostics, 10)
    node.create_subscription(Path, "/a/path", on_path, 10)
    node.create_subscription(Visit, "/a/visits", on_visit, kept)
    deadline = time.monotonic() + 60
    while (len(found) < 4 or "goals" not in found["markers"]) and time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.5)
    request = DescribeParameters.Request(names=["alpha", "mission"])
    described = call(node, DescribeParameters, "/a/planner/describe_parameters", request)
    return found | {"parameters": {d.name: d.description for d in described.descriptors}}


def order(node, name):
    response = call(node, Trigger, f"/{name}_all", Trigger.Request())
    return [response.success, response.message]


def graph(node, *names):
    request = ListParameters.Request()
    parameters = {
        name: list(call(node, ListParameters, f"{name}/list_parameters", request).result.names)
        for name in names
    }
    return {
        "parameters": parameters,
        "topics": {name: types[0] for name, types in node.get_topic_names_and_types()},
        "services": {name: types[0] for name, types in node.get_service_names_and_types()},
    }


if __name__ == "__main__":
    rclpy.init(args=["--ros-args", "--disable-external-lib-logs"])
    action = {"listen": listen, "order": order, "graph": graph}[sys.argv[1]]
    print(json.dumps(action(rclpy.create_node("probe"), *sys.argv[2:])))
    rclpy.shutdown()
