"""What a process's end means for the run, and that nothing outlives it."""

import sys

import pytest
import yaml
from ros.flights import wait_for

from uav_router.errors import InputError
from uav_router.ros.launching.process import Process, Role, RosNode
from uav_router.ros.launching.process_list import swept
from uav_router.ros.launching.runner import Runner, command_of
from uav_router.ros.launching.supervision import MAX_RESTARTS, Supervision
from uav_router.ros.launching.sweeper import marked

OF = {role: Process(role.name.lower(), ("true",), role=role) for role in Role}


@pytest.fixture
def supervision(tmp_path):
    (tmp_path / "logs").mkdir()
    supervision = Supervision(list(OF.values()), tmp_path / "logs")
    supervision.due()
    return supervision


@pytest.mark.parametrize("role", [role for role in Role if role is not Role.OPTIONAL])
def test_before_the_fleet_is_ready_a_death_stops_the_run_with_its_log(supervision, role):
    supervision.log_of(OF[role]).write_bytes(b"old\n" * 99 + b"port \x1b[31m8888 is taken \xff\n")
    news = supervision.ended(OF[role], 3).news
    assert supervision.status == 2
    assert f"{OF[role].name} ended with status 3" in news
    assert "8888 is taken" in news
    assert "\x1b" not in news


def test_in_flight_the_team_goes_on_without_one_vehicle_but_not_without_the_simulator(supervision):
    supervision.ended(OF[Role.STARTER], 0)
    assert "goes on without it" in supervision.ended(OF[Role.EXPENDABLE], -9).news
    assert supervision.status is None
    supervision.ended(OF[Role.ESSENTIAL], 0)
    assert supervision.status == 2


def test_a_node_that_keeps_dying_is_given_up(supervision):
    supervision.ended(OF[Role.STARTER], 0)
    restarts = [supervision.ended(OF[Role.RESPAWNED], 1).start for _ in range(MAX_RESTARTS + 1)]
    assert restarts == [[OF[Role.RESPAWNED]]] * MAX_RESTARTS + [[]]
    assert supervision.status is None


@pytest.mark.parametrize(("has_record", "status"), [(True, 1), (False, 2)])
def test_a_crashed_recorder_is_not_taken_for_goals_left(supervision, tmp_path, has_record, status):
    if has_record:
        (tmp_path / "report.html").touch()
    supervision.ended(OF[Role.RECORDER], 1)
    assert supervision.status == status


def test_a_process_waits_for_its_task(tmp_path):
    later = Process("later", ("true",), after=("task",))
    supervision = Supervision([OF[Role.TASK], later], tmp_path)
    assert supervision.due() == [OF[Role.TASK]]
    assert supervision.ended(OF[Role.TASK], 0).start == [later]


@pytest.mark.parametrize("value", ["1", "true", "", "a: #b 'c' \"d\" é", "x" * 300, 2.0, 3, False])
def test_a_parameter_keeps_its_type_and_text(value):
    argument = command_of(Process("n", ("n",), node=RosNode("/", {"p": value})))[-1]
    parsed = yaml.safe_load(argument.removeprefix("p:="))
    assert (parsed, type(parsed)) == (value, type(value))


def test_a_grandchild_that_left_its_session_and_ignores_signals_is_swept(tmp_path):
    stubborn = (
        "import os, signal, time\n"
        "for n in (2, 15): signal.signal(n, signal.SIG_IGN)\n"
        "if not os.fork(): os.setsid(); print('up', flush=True); time.sleep(300)"
    )
    task = Process("stubborn", (sys.executable, "-c", stubborn), role=Role.TASK)
    token, processes = swept([task])
    supervision = Supervision(processes, tmp_path)
    with Runner(supervision, token) as runner:
        runner.poll()
        wait_for(lambda: "up" in supervision.log_of(task).read_text(), "the grandchild")
        assert marked(token)
    assert not marked(token)


def test_a_missing_program_is_named(tmp_path):
    supervision = Supervision([Process("agent", (str(tmp_path / "absent"),))], tmp_path)
    with pytest.raises(InputError, match="agent cannot be started"):
        Runner(supervision, "none").poll()
