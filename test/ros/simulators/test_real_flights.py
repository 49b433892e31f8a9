"""`make test-px4`: the demo on real PX4, checked against the ground truth in its logs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from uav_router.errors import InputError
from uav_router.ros.simulators.installation import CHECKS, check_px4

pytestmark = pytest.mark.px4
FLIGHT = Path(__file__).parents[3] / "benchmarks" / "px4_flight.py"


@pytest.fixture(params=list(CHECKS))
def sim(request):
    if not os.environ.get("PX4_DIR"):
        pytest.skip("PX4_DIR names no PX4 tree")
    tree = check_px4()  # with PX4_DIR set, a missing agent or px4_msgs is a failure
    try:
        CHECKS[request.param](tree)
    except InputError as error:
        pytest.skip(str(error))
    return request.param


def fly(sim, out, steady, *options):
    """Returns the checks by name. Those of speed depend on the machine, and are left out."""
    calm = sim == "sih" and not check_px4().sih_has_wind
    wind = ["--wind", "0@0"] if calm else ["--wind", "4@270"] * steady
    command = [sys.executable, FLIGHT, "--sim", sim, "--out", out, *wind, *options]
    result = subprocess.run(command, capture_output=True, text=True)
    print(result.stdout, result.stderr)
    lines = [line for line in result.stdout.splitlines() if line[:7] in ("ok     ", "FAILED ")]
    checks = {line[7:25].strip(): line.startswith("ok") for line in lines}
    return {name: ok for name, ok in checks.items() if name not in ("four nodes", "setpoints")}


def passed(checks):
    return {"run", "goals", "fences", "failsafes"} <= checks.keys() and all(checks.values())


def test_the_demo_in_its_own_changing_wind(sim, tmp_path):
    assert passed(fly(sim, tmp_path / "a run", False))


def test_the_demo_in_steady_wind_by_ros2_launch(sim, tmp_path):
    if not shutil.which("ros2"):
        pytest.skip("there is no `ros2` command")
    checks = fly(sim, tmp_path / "run", True, "--launch")
    assert passed(checks)
    assert checks["wind estimate"]


def test_the_rest_finish_when_one_is_put_in_hold_and_one_is_killed(sim, tmp_path):
    assert passed(fly(sim, tmp_path / "run", True, "--hold", "uav1", "--kill", "uav3"))
