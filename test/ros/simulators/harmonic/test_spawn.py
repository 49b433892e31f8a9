import pytest

from uav_router.errors import InputError
from uav_router.ros.simulators.harmonic import spawn

PADS = [(0.0, 0.0, 0.0), (2000.0, -5.0, 7.0)]


class Gazebo:
    """Takes every request, and forgets as many as it is told to."""

    def __init__(self, forgets=0, answers=True, loaded=True):
        self.forgets, self.answers, self.loaded = forgets, answers, loaded
        self.created = []

    def models(self):
        return {"ground", *(name for name, _ in self.created)} if self.loaded else None

    def create(self, name, file, position):
        self.forgets -= 1
        if self.forgets < 0 and self.answers:
            self.created.append((name, position))
        return self.answers


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.setattr(spawn, "LOAD_S", 0)
    monkeypatch.setattr(spawn, "APPEAR_S", 0)
    return tmp_path / "gazebo.log"


def test_only_the_model_that_is_missing_is_asked_for_again(log, capsys):
    gazebo = Gazebo(forgets=1)
    spawn.spawn(gazebo, "model.sdf", PADS, log)
    assert gazebo.created == [("x500_1", (2000, -5, 7.25)), ("x500_0", (0, 0, 0.25))]
    assert "x500_0 did not appear; asking again" in capsys.readouterr().out


def test_a_model_that_never_appears_is_named_with_gazebos_own_error(log):
    log.write_text(
        "[Wrn] harmless\n" + "\x1b[1;31m[Err] Unable to find uri[x500_base]\x1b[0m\n" * 2
    )
    with pytest.raises(InputError) as raised:
        spawn.spawn(Gazebo(forgets=99), "model.sdf", PADS, log)
    assert str(raised.value) == (
        "x500_0, x500_1 did not appear in 3 tries: Gazebo did not load model.sdf. "
        f"{log} says:\n[Err] Unable to find uri[x500_base]"
    )


@pytest.mark.parametrize(
    ("gazebo", "cause"),
    [(Gazebo(answers=False), "did not answer"), (Gazebo(loaded=False), "has not loaded the world")],
)
def test_a_silent_gazebo_is_told_from_a_bad_model(log, gazebo, cause):
    with pytest.raises(InputError, match=f"{cause}.* names no error"):
        spawn.spawn(gazebo, "model.sdf", PADS, log)
