"""What pip and colcon install."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import uav_router

ROOT = Path(__file__).parents[3]


def test_ros_and_pip_state_one_version():
    assert ElementTree.parse(ROOT / "package.xml").findtext("version") == uav_router.__version__


def test_the_wheel_holds_every_source_and_data_file(tmp_path):
    source, caches = tmp_path / "source", shutil.ignore_patterns("__pycache__")
    for folder in ("uav_router", "config"):
        shutil.copytree(ROOT / folder, source / folder, ignore=caches)
    files = {str(path.relative_to(source)) for path in source.rglob("*") if path.is_file()}
    for name in ("setup.py", "setup.cfg", "pyproject.toml", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (wheel,) = source.glob("dist/*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {
        name if name.startswith("uav_router") else f"uav_router/{name}" for name in files
    }
