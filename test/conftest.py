from pathlib import Path

import pytest

ROS = Path(__file__).parent / "ros"
WITH_NODES = ("test_programs.py", "test_mission_commands.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests with real nodes share this host's DDS ports, so one worker runs them all in turn."""
    for item in items:
        if item.path.is_relative_to(ROS) or item.path.name in WITH_NODES:
            item.add_marker(pytest.mark.xdist_group("ros"))
