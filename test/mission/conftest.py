import json

import pytest

from uav_router.mission.load import load_mission


@pytest.fixture
def write(tmp_path):
    """Saves text, bytes or JSON under a name, and returns the path."""

    def save(name, content):
        if isinstance(content, dict):
            content = json.dumps(content, indent=1)
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def notes():
    return []


@pytest.fixture
def load(write, notes):
    return lambda content, name="m.yaml", **options: load_mission(
        write(name, content), notes=notes, **options
    )
