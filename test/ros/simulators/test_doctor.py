import pytest

from uav_router.cli.main import main
from uav_router.ros.launching import checkup


@pytest.fixture
def doctor(installed, monkeypatch, capsys):
    monkeypatch.setattr(checkup, "check_port", lambda *port: None)
    monkeypatch.setattr(checkup, "_loads", lambda code, remedy: "")

    def run(*arguments):
        status = main(["doctor", *arguments])
        return status, [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return run


def test_it_says_what_can_run_and_what_the_rest_needs(doctor):
    status, lines = doctor()
    assert status == 0
    assert "fly --sim sih ready" in lines
    assert "ok SIH in still air only; PX4 1.18 adds wind" in lines
    assert "fly --sim gazebo-classic needs Gazebo Classic" in lines
    assert "MISSING Gazebo Classic gzserver is not on PATH; install Gazebo Classic 11" in lines


def test_its_status_answers_for_one_purpose(doctor, installed):
    assert doctor("--for", "gz")[0] == 2
    installed.with_harmonic()
    status, lines = doctor("--for", "gz")
    assert status == 0 and not any("MISSING" in line for line in lines)


def test_a_library_that_crashes_is_a_finding():
    with pytest.raises(checkup.InputError, match="exit status -9; try this"):
        checkup._loads("import os; os.kill(os.getpid(), 9)", "try this")
