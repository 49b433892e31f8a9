from pathlib import Path

import numpy as np
import pytest
import yaml
from calibration import made_up_logs as made_up
from calibration.made_up_logs import MASS_KG, as_log, out_and_back, rows, sortie, without

from uav_router.calibration.airframe_text import airframe_text
from uav_router.calibration.calibrate import calibrate
from uav_router.calibration.log_files import log_paths, read_log
from uav_router.calibration.motion import motion_of
from uav_router.calibration.prediction import predict
from uav_router.errors import InputError
from uav_router.vehicle.airframe import Airframe, bundled_airframes, in_air
from uav_router.vehicle.power import PowerModel

REAL_FLIGHTS = Path(__file__).resolve().parents[3] / "shared" / "data" / "flights"


def calibrated(*flights, mass_kg=MASS_KG, notes=None):
    motions = [motion_of(as_log(flown, f"log{i}"), []) for i, flown in enumerate(flights)]
    return calibrate(motions, "mine", mass_kg, None, [] if notes is None else notes)


def predicted_j(airframe, flown):
    return predict(airframe, motion_of(as_log(without(flown, "current")), [])).energy_j


def level_w(airframe, speeds):
    return PowerModel(airframe).level_w(np.array(speeds, float))


@pytest.fixture(scope="module")
def calibration():
    plans = [(4, 0.0), (7, 0.4), (10, 0.0), (13, 0.2)]
    return calibrated(*(out_and_back(v, payload_kg=kg, noise=0.03, seed=v) for v, kg in plans))


def test_the_uncertainty_covers_the_truth_far_beyond_slow_logs():
    slow = calibrated(*(out_and_back(v, noise=0.03, seed=v) for v in (3, 4, 5, 6))).airframe
    speeds = np.arange(0.0, 21, 2)
    air = np.outer(speeds, (1.0, 0, 0))
    assert (PowerModel(slow).at_most_w(speeds) > made_up.true_power_w(air, 0 * air)).all()


def test_logs_from_thin_air_give_an_airframe_for_sea_level(calibration):
    motions = [flight.motion for flight in calibration.flights]
    airframe = calibrate(motions, "mine", MASS_KG, None, [], air_density=0.98).airframe
    speeds = [0, 6, 12]
    as_flown = level_w(calibration.airframe, speeds)
    assert level_w(in_air(airframe, 0.8), speeds) == pytest.approx(as_flown)
    assert level_w(airframe, [0]) < 0.92 * as_flown[0]


def test_the_power_curve_is_recovered(calibration):
    speeds = np.array([0, 4, 8, 13.0])
    air = np.outer(speeds, (1.0, 0, 0))
    truth = made_up.true_power_w(air, 0 * air)
    assert level_w(calibration.airframe, speeds) == pytest.approx(truth, rel=0.04)
    assert calibration.fit.airspeed_range_m_s == pytest.approx((0, 13), abs=0.21)
    assert calibration.fit.ground_w == pytest.approx(made_up.STANDBY_W, rel=0.1)
    assert calibration.error < 0.03


def test_straight_flights_predict_a_winding_one_with_another_payload(calibration):
    legs = [(5, *velocity) for velocity in np.random.default_rng(3).uniform(-7, 7, (25, 2))]
    winding = sortie(*legs, payload_kg=0.6, standing_s=60)
    expected_j = made_up.energy_j(winding)
    assert predicted_j(calibration.airframe, winding) == pytest.approx(expected_j, rel=0.04)


@pytest.mark.parametrize("rate_hz", [1, 5, 100])
def test_the_logging_rate_does_not_matter(calibration, rate_hz):
    logged = out_and_back(8, rate_hz=rate_hz, noise=0.05)
    expected_j = made_up.energy_j(out_and_back(8))
    assert predicted_j(calibration.airframe, logged) == pytest.approx(expected_j, rel=0.03)


def test_the_airframes_payload_counts_unless_the_log_has_its_own(calibration):
    loaded = calibration.airframe.model_copy(update={"payload_kg": 0.5})
    light, heavy = out_and_back(8), out_and_back(8, payload_kg=0.5)
    assert predicted_j(loaded, light) == predicted_j(calibration.airframe, light)
    assert predicted_j(loaded, without(light, "payload_kg")) == pytest.approx(
        predicted_j(calibration.airframe, heavy)
    )


def test_an_uncalibrated_airframe_hovers_on_its_shaft_power():
    hover = rows((100, 0, 0, 0), start_z=20)
    rotor_speed = (2.064 * 9.80665 / 4 / 8.54858e-6) ** 0.5
    expected_j = 100 * 4 * 1.36777e-7 * rotor_speed**3
    assert predicted_j(bundled_airframes()["x500"], hover) == pytest.approx(expected_j, rel=1e-3)


def test_cross_validation_never_shows_a_flight_to_its_own_fit():
    hungry, notes = out_and_back(8), []
    hungry["current"] *= 1.2
    result = calibrated(out_and_back(7), out_and_back(10), hungry, notes=notes)
    assert result.checks[2].error == pytest.approx(1 / 1.2 - 1, abs=0.015)
    assert "log2 (-1" in notes[0]


def test_one_short_dash_does_not_widen_the_range():
    dash = sortie((400, 5, 0), (3, 14, 0), (400, 5, 0))
    assert calibrated(dash).fit.airspeed_range_m_s[1] < 5.5


def test_slow_logs_give_low_limits_and_a_sane_curve_beyond_them():
    airframe = calibrated(out_and_back(4, noise=0.03)).airframe
    assert airframe.max_speed_m_s <= 4.1
    assert airframe.max_wind_m_s <= 2.1
    curve = level_w(airframe, np.arange(31.0))
    assert curve.min() > 0.5 * curve[0]
    assert curve[-1] > 2 * curve[0]


@pytest.mark.parametrize("scale", [0.02, 1, 15])
def test_the_file_is_a_valid_airframe_at_any_size(scale):
    flown = out_and_back(10, noise=0.03)
    result = calibrated(flown | {"current": flown["current"] * scale}, mass_kg=MASS_KG * scale)
    text = airframe_text(result)
    airframe = Airframe.model_validate(yaml.safe_load(text))
    assert airframe.model_fields_set == set(Airframe.model_fields)
    assert airframe.max_thrust_n == pytest.approx(2 * airframe.weight_n, rel=0.01)
    assert airframe.drag_area_m2 == airframe.power.drag_area_m2
    assert level_w(airframe, [0, 9]) == pytest.approx(level_w(result.airframe, [0, 9]), rel=2e-3)
    bare = airframe.model_copy(update={"power": None})
    assert level_w(bare, [0]) == pytest.approx(level_w(airframe, [0]), rel=0.01)
    assert "ASSUMED" in text


def with_current(change):
    flown = out_and_back(8)
    return flown | {"current": change(flown["current"])}


@pytest.mark.parametrize(
    ("flown", "reason"),
    [
        (without(out_and_back(8), "current"), "no current was measured"),
        (with_current(lambda amps: 0 * amps), "zero throughout"),
        (with_current(lambda amps: -amps), "discharge as positive"),
        (with_current(lambda amps: 0 * amps + 5), "never changes"),
        (with_current(lambda amps: amps * (np.arange(len(amps)) < 800)), "next to no current"),
        (with_current(lambda amps: amps / 100), "W/kg"),
        (rows((6, 5, 0, 0), start_z=20), "too short"),
        (rows((20, 5, 0, 0), (20, 9, 0, 0), start_z=20), "too short"),
        (rows((300, 0, 0, 0)), "0 s of flight"),
        (sortie((300, 0, 0), noise=0.1), "hover only"),
        (rows((300, 8, 0, 0), start_z=20, noise=0.03), "one airspeed only"),
    ],
)
def test_logs_that_cannot_support_a_fit_are_refused(flown, reason):
    with pytest.raises(InputError, match=f"log0.*{reason}"):
        calibrated(flown)


def test_logs_of_different_vehicles_are_refused():
    with pytest.raises(InputError, match="one vehicle"):
        calibrated(out_and_back(7), with_current(lambda amps: 2 * amps))


def test_useless_and_repeated_logs_are_left_out_by_name():
    notes, good = [], out_and_back(8)
    result = calibrated(good, rows((30, 0, 0, 0)), good, out_and_back(5), notes=notes)
    assert [check.name for check in result.checks] == ["log0", "log3"]
    assert notes[0].startswith("left out log1: it is too short")
    assert notes[1] == "left out log2: it repeats log0"


@pytest.mark.skipif(not REAL_FLIGHTS.is_dir(), reason="the Matrice 100 logs are not at hand")
def test_real_flights_that_the_fit_has_not_seen():
    logs = [read_log(path, with_power=True, notes=[]) for path in log_paths([str(REAL_FLIGHTS)])]
    seen = [motion_of(log, []) for log in logs[::4]]
    airframe, errors = calibrate(seen, "m100", 3.68, None, []).airframe, []
    for log in (log for i, log in enumerate(logs) if i % 4):
        measured_j = ((log.power_w[1:] + log.power_w[:-1]) / 2 * np.diff(log.t)).sum()
        errors.append(predict(airframe, motion_of(log, [])).energy_j / measured_j - 1)
    assert np.abs(errors).mean() < 0.025


def test_the_power_shows_a_fit_what_the_motion_hides_but_is_no_help_in_its_check():
    """Each log ends on a roof, where the vehicle seems to hover."""

    def onto_a_roof(speed):
        flown = rows((10, 0, 0, 0), (15, 0, 0, 2), (60, speed, 0, 0), (10, 0, 0, -1), (15, 0, 0, 0))
        standby_a = made_up.STANDBY_W / 16
        return flown | {"current": np.where(flown["t"] > 98, standby_a, flown["current"])}

    found = calibrated(*map(onto_a_roof, (4, 7, 10)))
    at_rest = np.zeros((1, 3))
    assert level_w(found.airframe, [0]) == pytest.approx(
        made_up.true_power_w(at_rest, at_rest), 0.05
    )
    assert all(check.error > 0.08 for check in found.checks)
