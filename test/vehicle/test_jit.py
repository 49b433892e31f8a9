import os
import subprocess
import sys

import pytest

# Like Debian 12's: it imports, and lacks what numba looks for.
OLD_COVERAGE = {
    "coverage/__init__.py": "class Coverage:\n    current = staticmethod(lambda: None)\n",
    "coverage-6.5.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: coverage\nVersion: 6.5.0\n",
}
PROGRAM = """
import sys
from uav_router.vehicle.jit import njit
assert "coverage" not in sys.modules
import coverage
print(njit(lambda x: 2 * x)(21), coverage.Coverage.current())
"""


def test_numba_works_beside_an_old_coverage_which_stays_importable(tmp_path):
    for name, text in OLD_COVERAGE.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", PROGRAM], env=env) == b"42 None\n"


def test_compiled_code_runs_without_loading_blas_which_stays_importable():
    program = """
import sys
from uav_router.vehicle.jit import njit
print(njit(lambda x: 2 * x)(21), "scipy.linalg" in sys.modules)
import scipy.linalg.cython_blas
"""
    assert subprocess.check_output([sys.executable, "-c", program]) == b"42 False\n"


@pytest.mark.parametrize(("strategy", "loads"), [("tour", False), ("paper", True)])
def test_the_predictor_loads_numba_at_its_start_only_if_its_strategy_prices_paths(strategy, loads):
    program = f"""
import sys
from uav_router.files.bundled import demo_mission
from uav_router.mission.load import load_mission
from uav_router.onboard.predictor import Predictor
Predictor(load_mission(demo_mission(), strategy={strategy!r}), 0)
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == f"{loads}\n"
