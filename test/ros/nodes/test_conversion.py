"""The interfaces in msg/ and srv/ mirror the dataclasses, and survive DDS's serialisation."""

import dataclasses
import typing
from enum import IntEnum

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

pytest.importorskip("uav_router.msg", reason="needs the built interfaces (`make setup`)")

from rclpy.serialization import deserialize_message, serialize_message

from uav_router import msg, srv
from uav_router.mission.edit import EditKind
from uav_router.onboard.messages import (
    FlightPhase,
    PathCosts,
    PathQuery,
    PlannerStatus,
    Task,
    Visit,
)
from uav_router.ros.nodes.wiring.conversion import from_ros, to_ros
from uav_router.ros.nodes.wiring.topics import TOPICS
from uav_router.team.messages import Round

MIRRORS = {kind: topic.interface for kind, topic in TOPICS.items()} | {
    Round: msg.Round,
    PathQuery: srv.PricePaths.Request,
    PathCosts: srv.PricePaths.Response,
}
PLAIN = {
    int: st.integers(-(2**31), 2**31 - 1),
    float: st.floats(allow_nan=False),
    bool: st.booleans(),
    bytes: st.binary(max_size=20),
    str: st.text(st.characters(codec="utf-8", min_codepoint=1), max_size=8),
}


def values_of(hint):
    if typing.get_origin(hint) is tuple:
        items = typing.get_args(hint)
        if items[-1] is ...:
            return st.lists(values_of(items[0]), max_size=3).map(tuple)
        return st.tuples(*map(values_of, items))
    if dataclasses.is_dataclass(hint):
        hints = typing.get_type_hints(hint)
        return st.builds(hint, **{name: values_of(field) for name, field in hints.items()})
    return st.sampled_from(hint) if issubclass(hint, IntEnum) else PLAIN[hint]


def over_the_wire(message):
    interface = MIRRORS[type(message)]
    wire = serialize_message(to_ros(message, interface))
    return from_ros(deserialize_message(wire, interface), type(message))


@pytest.mark.parametrize("kind", MIRRORS)
def test_an_interface_has_the_fields_of_its_dataclass(kind):
    names = {field.name for field in dataclasses.fields(kind)}
    assert set(MIRRORS[kind].get_fields_and_field_types()) == names


@pytest.mark.parametrize(
    ("enum", "interface"),
    [(FlightPhase, msg.FlightState), (Task, msg.PlannerStatus), (EditKind, msg.Edit)],
)
def test_constants_equal_their_enumeration(enum, interface):
    assert [getattr(interface, member.name) for member in enum] == list(enum)


@pytest.mark.parametrize("kind", MIRRORS)
@settings(max_examples=15, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_a_message_arrives_as_it_was_sent(kind, data):
    message = data.draw(values_of(kind))
    assert repr(over_the_wire(message)) == repr(message)


def test_whole_numbers_and_numpy_scalars_serve_as_floats():
    visit = Visit(3, np.int64(1), np.int32(7), "mast", (1, np.float32(0.5), 2))
    assert repr(over_the_wire(visit)) == repr(Visit(3.0, 1, 7, "mast", (1.0, 0.5, 2.0)))


def test_an_unknown_enumeration_value_is_an_error():
    with pytest.raises(ValueError, match="Task"):
        from_ros(msg.PlannerStatus(task=200), PlannerStatus)
