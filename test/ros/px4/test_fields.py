"""What the link assumes of px4_msgs, held against the checkouts that PX4_MSGS_DIR names."""

import sys

import pytest
from ros.px4.definitions import STAND_IN, checkouts, package
from ros.px4.fake_px4 import fnv1a

from uav_router.errors import InputError
from uav_router.ros.px4 import reasons, topics
from uav_router.ros.px4.formats import NAME_BYTES, layout_hash
from uav_router.ros.px4.installed import message_types

ALL = (*topics.OUTPUTS, *topics.INPUTS)
UNNAMED = pytest.param(None, marks=pytest.mark.skip(reason="PX4_MSGS_DIR names no px4_msgs"))


@pytest.mark.parametrize("checkout", checkouts() or [UNNAMED], ids=lambda p: p and p.name)
def test_every_field_and_constant_is_as_in_px4_msgs(checkout):
    real, stand_in = package(checkout), package(STAND_IN)
    for topic in ALL:
        theirs = getattr(real, topic.message).get_fields_and_field_types()
        ours = getattr(stand_in, topic.message).get_fields_and_field_types()
        assert {field: theirs.get(field) for field in ours} == ours, topic.message
    status = real.VehicleStatus
    for owner, prefix, numbers in (
        (status, "NAVIGATION_STATE_", topics.NavigationState),
        (real.VehicleCommand, "VEHICLE_CMD_", topics.VehicleCmd),
        (real.VehicleCommandAck, "VEHICLE_CMD_RESULT_", topics.VehicleCmdResult),
    ):
        assert [getattr(owner, prefix + number.name) for number in numbers] == list(numbers)
    assert status.ARMING_STATE_ARMED == topics.ARMING_STATE_ARMED
    assert real.MessageFormatRequest.LATEST_PROTOCOL_VERSION == topics.LATEST_PROTOCOL_VERSION
    assert len(real.MessageFormatRequest().topic_name) == NAME_BYTES
    if hasattr(status, "ARM_DISARM_REASON_LANDING"):
        assert status.ARM_DISARM_REASON_LANDING == topics.ARM_DISARM_REASON_LANDING


def test_the_stand_in_has_exactly_the_fields_that_are_listed():
    """So a field that the link uses without listing it fails the tests of the link."""
    for topic in ALL:
        fields = getattr(package(STAND_IN), topic.message).get_fields_and_field_types()
        assert {*fields} == {"timestamp", *topic.fields.split()}
    assert {*reasons.FAULTS, *reasons.NEEDED_BY.values()} <= {*topics.FLAGS.fields.split()}


@pytest.mark.parametrize(("version", "suffix"), [(None, ""), (0, ""), (1, "_v1"), (4, "_v4")])
def test_the_suffix_comes_from_the_message(version, suffix):
    kind = type("Status", (), {} if version is None else {"MESSAGE_VERSION": version})
    assert topics.versioned(topics.STATUS, kind) == f"fmu/out/vehicle_status{suffix}"


def test_the_layout_hash_is_over_px4s_own_type_names():
    assert fnv1a("foobar") == 0xBF9CF968  # a published test vector
    expected = fnv1a("uint64 timestamp\nfloat32[4] q\n")
    assert layout_hash(package(STAND_IN).VehicleAttitude) == expected


def test_a_missing_package_or_message_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", None)
    with pytest.raises(InputError, match="px4_msgs cannot be imported"):
        message_types()
    partial = type(package(STAND_IN))(**vars(package(STAND_IN)))
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", partial)
    del partial.Wind
    assert topics.WIND not in message_types()
    del partial.TrajectorySetpoint
    with pytest.raises(InputError, match="no TrajectorySetpoint"):
        message_types()
