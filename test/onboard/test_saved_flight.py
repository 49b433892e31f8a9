import pytest
from ros.ground.heard import MISSION

from uav_router.onboard.saved_flight import SavedFlight, restore, store

FLIGHT = SavedFlight(
    mission=MISSION.fingerprint(), vehicle=1, utc=5000, in_flight=True, battery=0.8, datum=(1, 2, 3)
)


def test_the_time_without_a_pilot_is_billed_as_a_hover(tmp_path):
    store(tmp_path / "f", FLIGHT)
    found = restore(tmp_path / "f", MISSION, 1, 5060)
    assert found.datum == (1, 2, 3)
    # An x500 hovers on 249 W.
    assert found.battery == pytest.approx(0.8 - 249 * 60 / MISSION.battery_j(1), abs=0.002)


@pytest.mark.parametrize(
    "change", [{"in_flight": False}, {"vehicle": 0}, {"mission": 1}, {"utc": 1000}], ids=str
)
def test_the_record_of_another_flight_is_passed_over(tmp_path, change):
    store(tmp_path / "f", FLIGHT.model_copy(update=change))
    assert restore(tmp_path / "f", MISSION, 1, 5060) is None


@pytest.mark.parametrize("text", ["", "{", '{"format": 2}'])
def test_a_damaged_file_does_not_stop_a_pilot(tmp_path, text):
    (tmp_path / "f").write_text(text)
    assert restore(tmp_path / "f", MISSION, 1, 5060) is None
