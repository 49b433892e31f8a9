"""What each enclave may publish and subscribe to, as patterns of DDS topic names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from uav_router.onboard.messages import ORDERS
from uav_router.ros.px4 import topics as px4
from uav_router.ros.security.names import DIVIDE, TEAM_TOPICS, reserved_for

EDITS = ("add_goal", "add_goal_pose", "cancel_goal", "add_keep_out", "down")
READING = ("list_parameters", "describe_parameters", "get_parameters", "get_parameter_types")
OF_EVERY_NODE = (*READING, "set_parameters", "set_parameters_atomically", "get_type_description")


@dataclass(frozen=True)
class Rights:
    publish: tuple[str, ...] = ()
    subscribe: tuple[str, ...] = ()

    def __add__(self, other: "Rights") -> "Rights":
        return Rights(self.publish + other.publish, self.subscribe + other.subscribe)


def _topics(publish: Iterable[str] = (), subscribe: Iterable[str] = ()) -> Rights:
    return Rights(tuple(f"rt{n}" for n in publish), tuple(f"rt{n}" for n in subscribe))


def _calls(*services: str) -> Rights:
    return Rights(tuple(f"rq{n}Request" for n in services), tuple(f"rr{n}Reply" for n in services))


def _serves(*services: str) -> Rights:
    caller = _calls(*services)
    return Rights(caller.subscribe, caller.publish)


_GRAPH = Rights(("ros_discovery_info",), ("ros_discovery_info",))
_ANY_NODE = _GRAPH + _topics(publish=("/rosout", "/parameter_events"))


def of_vehicle(name: str, peers: Sequence[str], px4_namespace: str) -> Rights:
    """A vehicle's rights. It may receive orders, but may not give any, even to itself."""
    own_team = [reserved_for(topic, name) for topic in TEAM_TOPICS]
    others = [reserved_for(topic, peer) for topic in TEAM_TOPICS for peer in peers]
    # A topic's name ends in its version, which depends on PX4's release.
    to_px4 = [f"{px4_namespace}/{topic.path}{end}" for topic in px4.INPUTS for end in ("", "_v*")]
    return (
        _ANY_NODE
        + _topics(
            publish=(f"/{name}/*", *own_team, *to_px4),
            subscribe=(f"/{name}/*", *others, f"{px4_namespace}/fmu/out/*"),
        )
        + _serves(f"/{name}/*")
        + _calls(f"/{name}/price_paths", *(reserved_for(f"/{p}/{DIVIDE}", name) for p in peers))
    )


def of_agent(px4_namespace: str) -> Rights:
    fmu = f"{px4_namespace}/fmu"
    return _topics([f"{fmu}/out/*"], [f"{fmu}/in/*"]) + _serves(f"{fmu}/vehicle_command")


def of_ground(vehicles: Sequence[str]) -> Rights:
    """The ground's rights: to give orders and listen, but not to send as a vehicle or to PX4."""
    shown = [f"/{name}/{topic}" for name in vehicles for topic in ("pose", "path", "plan")]
    displays = ("/markers", "/tf", "/diagnostics")
    heard = ("/team/*", "/simulator/events", "/rosout", "/parameter_events")
    to_all = [f"/{order}_all" for order in ORDERS]
    asked = (*ORDERS, *EDITS, *(f"*/{service}" for service in READING))
    return (
        _ANY_NODE
        + _topics((*shown, *displays), (*(f"/{name}/*" for name in vehicles), *displays, *heard))
        + _calls(*to_all, *(f"/{name}/{service}" for name in vehicles for service in asked))
        + _serves(*to_all, *(f"/*/{service}" for service in OF_EVERY_NODE))
    )
