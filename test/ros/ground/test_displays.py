"""The table, the diagnostics and the markers."""

from dataclasses import replace

import pytest
from rich.console import Console
from ros.flights import needs_ros
from ros.ground.heard import CRUISING, MISSION, WAITING, hear_all

from uav_router.mission.edit import Edit, EditKind
from uav_router.onboard.messages import Assignment, Estimate, FlightPhase
from uav_router.ros.ground.fleet import Fleet
from uav_router.ros.ground.table import fleet_table


@pytest.fixture
def fleet():
    fleet = Fleet(MISSION)
    hear_all(fleet, 100.0, 0, route=(0,), done=b"\x02", elapsed_s=12.0)
    fleet.hear(100.0, 0, Estimate(True, (8.0, 0.0), (8.0, 0.0), False, 1.0))
    fleet.hear(100.0, 0, Assignment(True, (0,), 12.0, (), (), (), True, "", 3))
    return fleet


def rows(fleet, now):
    console = Console(width=120, record=True)
    with console.capture() as capture:
        console.print(fleet_table(fleet, now))
    return [" ".join(line.split()) for line in capture.get().splitlines()]


def test_the_table_shows_each_vehicle_and_leaves_names_as_text(fleet):
    title, _, a, b = rows(fleet, 100.0)
    assert title == "12 s: 1 of 2 goals visited"
    assert a == "a cruise 1 2 20 5.0 75% 8.0@270 1 next: [bold]mast"
    assert b == "b not heard yet"


def test_the_table_names_what_has_fallen_silent(fleet):
    assert rows(fleet, 107.0)[2].endswith("not heard for 7 s")
    fleet.hear(107.0, 0, CRUISING)
    assert "no word from its goal_dispatcher" in rows(fleet, 107.0)[2]


def test_old_data_stands_in_brackets(fleet):
    assert rows(fleet, 107.0)[2].startswith("a (cruise) (1 2 20) (5.0) (75%) (8.0@270) (1)")
    hear_all(fleet, 108.0, 0, replace(CRUISING, phase=FlightPhase.SILENT))
    assert rows(fleet, 108.0)[2].startswith("a silent (1 2 20) (5.0) (75%)")


def test_a_refusal_to_start_is_shown(fleet):
    hear_all(fleet, 100.0, 1, WAITING)
    assert rows(fleet, 100.0)[3].endswith("ready")
    fleet.members[1].objection = "no GPS fix"
    assert rows(fleet, 100.0)[3].endswith("no GPS fix")
    assert fleet.members[1].why_not_ready(100.0) == "no GPS fix"


@needs_ros
def test_diagnostic_levels(fleet):
    from diagnostic_msgs.msg import DiagnosticStatus as Status

    from uav_router.ros.ground.diagnostics import status_of

    well = status_of(fleet, 0, 100.0, 0.05)
    assert (well.level, well.message) == (Status.OK, "cruise")
    assert {pair.key: pair.value for pair in well.values}["messages dropped"] == "3"
    assert status_of(fleet, 0, 100.0, 0.3).level == Status.WARN
    assert status_of(fleet, 1, 100.0, None).level == Status.STALE
    fleet.hear(100.0, 0, replace(CRUISING, battery=0.1))
    assert "reserve" in status_of(fleet, 0, 100.0, 0.05).message
    fleet.hear(110.0, 0, CRUISING)
    assert status_of(fleet, 0, 110.0, 0.05).level == Status.ERROR


@needs_ros
def test_markers_colour_goals_by_owner_and_show_zones_added_in_flight(fleet):
    from rclpy.serialization import serialize_message

    from uav_router.ros.ground.markers import GREY, Scene, colour_of

    zone = Edit(EditKind.KEEP_OUT, values=(30.0, 30.0, 5.0), key=3, author=1)
    hear_all(fleet, 100.0, 1, edits=(zone,))
    scene = Scene(fleet)
    markers = {marker.ns: marker for marker in scene.ground() + scene.vehicle(0)}
    assert markers["goals"].colors == [colour_of(0), GREY]
    cage = markers["obstacles"].points
    assert (min(p.x for p in cage), max(p.x for p in cage)) == pytest.approx((25, 35))
    tail, tip = markers["wind"].points
    assert (tip.x > tail.x, tip.y) == (True, tail.y)
    assert all(map(serialize_message, markers.values()))
