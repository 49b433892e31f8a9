"""The PX4 parameters that a mission's safety rests on.

This table feeds `uav-router prepare`, the simulators and docs/prepare.md.
"""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from uav_router.mission.model import Mission
from uav_router.ros.px4.setup.returns import Returns, returns_of

RELEASES = range(15, 19)  # of PX4 1.x, whose sources the table was checked against
HEADROOM_M = 3.0  # between what is flown and PX4's limits on height and distance

Values = Mapping[str, float]  # by name; an int value stands for a PX4 parameter of type INT32


@dataclass(frozen=True)
class Job:
    mission: Mission
    vehicle: int
    domain: int | None = None  # ROS_DOMAIN_ID, if it is known
    secured_namespace: str | None = None  # of PX4's topics, if the vehicle has keys
    returns: Returns = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "returns", returns_of(self.mission))


class Need(NamedTuple):
    """What one mission needs of one parameter."""

    value: float  # what it is set to if it is not safe
    is_safe: Callable[[float, Values], bool]  # given its present value, and those of all others


@dataclass(frozen=True)
class Rule:
    name: str
    shown: str  # the safe value, as docs/prepare.md shows it
    why: str
    need: Callable[[Job], Need | None]  # gives None if any value suits this mission
    releases: range = RELEASES  # the PX4 releases that have this parameter
    needs_restart: bool = False


def _one_of(value: float, *others: float) -> Need:
    return Need(value, lambda now, _: now in (value, *others))


def _within(value: float, least: float, most: float = math.inf, off: bool = False) -> Need:
    """Safe from `least` to `most`. With `off`, zero or less disables it, which is safe too."""
    return Need(value, lambda now, _: least - 1e-4 <= now <= most + 1e-4 or (off and now <= 0))


def _action(job: Job, value: int, *others: int, is_return: int) -> Need:
    """For a parameter that chooses a failsafe's action: `value` and `others` are safe.

    `is_return` is the value that chooses Return. It is safe only if the mission has no
    `Returns.doubts`.
    """
    return _one_of(value, *others, *[is_return] * (not job.returns.doubts))


def _return_trigger(job: Job, off: float, action: str = "") -> Need:
    """For a limit past which PX4 enters Return mode; the value `off` disables the limit.

    It is safe if it is disabled, if Return is safe in this mission, or if the parameter named
    `action` chooses something other than Return.
    """

    def is_safe(now: float, values: Values) -> bool:
        return now <= 0 or not job.returns.doubts or values.get(action, 3) != 3

    return Need(off, is_safe)


def _battery_threshold(job: Job, stock: float, least: float, below: float) -> Need:
    most = max(least, job.mission.reserve - below)
    return _within(round(min(stock, most), 3), least, most)


def _speeds(job: Job) -> tuple[float, float, float]:
    """The level, climb and descent speeds that PX4 must allow, in m/s.

    Each is a little above what is flown, so that the vehicle can catch up with its setpoints.
    """
    airframe = job.mission.airframe(job.vehicle)
    level = min(job.mission.max_speed, airframe.max_speed_m_s)
    return level + 1.0, airframe.climb_m_s + 0.5, airframe.descent_m_s + 0.5


def _speed_limit(axis: int, more: float) -> Callable[[Job], Need]:
    return lambda job: _within(_speeds(job)[axis] + more, _speeds(job)[axis])


def _not_overriding(least: float, stock: float) -> Need:
    return Need(stock, lambda now, _: now < 0 or now >= least)


def _return_height(job: Job) -> Need:
    height_m = job.returns.heights_m[job.vehicle]
    is_alone = len(job.mission.vehicles) == 1
    most_m = job.returns.ceilings_m[job.vehicle] if is_alone else height_m
    return _within(height_m, height_m - 0.05, most_m + 0.25)


def _ceiling(job: Job) -> Need:
    height_m = job.returns.ceilings_m[job.vehicle]
    return _within(height_m + HEADROOM_M, height_m + HEADROOM_M, height_m + 3 * HEADROOM_M)


def _farthest(job: Job) -> Need:
    """For the limit on distance from home: off, or the area's full width, as the pad may move."""
    across_m = 2 * shapely.minimum_bounding_radius(shapely.Polygon(job.mission.area))
    return _within(float(math.ceil(across_m + HEADROOM_M)), across_m, off=True)


def _drag(term: Callable[[float, float, float], float]) -> Callable[[Job], Need | None]:
    def need(job: Job) -> Need | None:
        if job.mission.tuning.wind_source != "supplied":
            return None
        airframe = job.mission.airframe(job.vehicle)
        value = term(airframe.flying_mass_kg, airframe.drag_area_m2, airframe.rotor_drag_n_s_m)
        return _within(value, 0.9 * value, 1.1 * value)

    return need


def _namespace_index(job: Job) -> Need | None:
    index = re.fullmatch(r"/uav_(\d+)", job.secured_namespace or "")
    return _one_of(int(index[1])) if index else None


_RETURN = "Return is allowed only in a mission where it is safe"
_CATCH_UP = "PX4 needs speed in hand to keep to its setpoints"
_WIND = "without true drag terms, PX4's estimate of the wind is missing or far too high"
_BALLISTIC = _drag(lambda mass, area, _: mass / area if area else 0.0)

# A parameter that overwrites others comes before them.
RULES = (
    Rule(
        "COM_OBL_RC_ACT",
        "5, Hold",
        "when setpoints stop, the vehicle must stay in the air that it holds",
        lambda job: _one_of(5),
    ),
    Rule(
        "COM_OF_LOSS_T",
        "0.5 to 1 s",
        "for this long, PX4 flies on after the last setpoint",
        lambda job: _within(1.0, 0.5, 1.0),
    ),
    Rule(
        "COM_RC_OVERRIDE",
        "3",
        "moving the sticks must take the vehicle out of offboard mode",
        lambda job: _one_of(3, 2),
        range(15, 18),
    ),
    Rule(
        "MAN_OVERRIDE_SPD",
        "Above 0",
        "moving the sticks must take the vehicle out of offboard mode",
        lambda job: _within(1.0, 0.01),
        range(18, 19),
    ),
    Rule(
        "NAV_RCL_ACT",
        "1, Hold",
        f"without the remote control, the vehicle should hold. {_RETURN}",
        lambda job: _action(job, 1, 7, is_return=2),
    ),
    Rule(
        "NAV_DLL_ACT",
        "0, disabled",
        "with any other value, PX4 neither arms nor goes on without a ground station",
        lambda job: _one_of(0),
    ),
    Rule(
        "GF_ACTION",
        "2, Hold",
        f"at the geofence, the vehicle must stop. {_RETURN}",
        lambda job: _action(job, 2, is_return=3),
    ),
    Rule(
        "GF_PREDICT",
        "0",
        "a predicted breach would stop a vehicle that turns away in time",
        lambda job: _one_of(0),
        range(15, 18),
    ),
    Rule(
        "GF_MAX_VER_DIST",
        "3 m above the ceiling",
        "PX4 must stop a vehicle that passes the ceiling, and none that keeps under it",
        _ceiling,
    ),
    Rule(
        "GF_MAX_HOR_DIST",
        "0, or across the area",
        "it would stop the vehicle inside the area",
        _farthest,
    ),
    Rule(
        "COM_LOW_BAT_ACT",
        "2, Land",
        f"a vehicle that holds must land before its battery is empty. {_RETURN}",
        lambda job: _action(job, 2, is_return=3),
    ),
    Rule(
        "BAT_LOW_THR",
        "12% or more, up to `reserve`",
        "at this warning the vehicle goes home, which should not come before its own plan does",
        lambda job: _battery_threshold(job, stock=0.15, least=0.12, below=0.0),
    ),
    Rule(
        "BAT_CRIT_THR",
        "5% or more, below `reserve`",
        "this last resort must not fire before the vehicle has come home",
        lambda job: _battery_threshold(job, stock=0.07, least=0.05, below=0.03),
    ),
    Rule(
        "BAT_EMERGEN_THR",
        "3% or more, below `reserve`",
        "this last resort must not fire before the vehicle has come home",
        lambda job: _battery_threshold(job, stock=0.05, least=0.03, below=0.05),
    ),
    Rule(
        "COM_FLTT_LOW_ACT",
        "1, Warning",
        "once `BAT1_CAPACITY` is set, PX4 would return by its own guess at the time left",
        lambda job: _one_of(1, 0),
    ),
    Rule(
        "COM_FLT_TIME_MAX",
        "-1, off",
        f"PX4 returns after this time. {_RETURN}",
        lambda job: _return_trigger(job, -1),
    ),
    Rule(
        "COM_POS_LOW_EPH",
        "-1, off",
        f"past this position error, PX4 returns from Hold. {_RETURN}",
        lambda job: _return_trigger(job, -1.0, "COM_POS_LOW_ACT"),
    ),
    Rule(
        "COM_WIND_MAX_ACT",
        "2, Hold",
        f"high wind must not stop the motors. {_RETURN}",
        lambda job: _action(job, 2, 0, 1, 5, is_return=3),
    ),
    Rule(
        "COM_ACT_FAIL_ACT",
        "2, Land",
        f"it acts when a motor fails. {_RETURN}",
        lambda job: _action(job, 2, 0, 1, 4, is_return=3),
    ),
    Rule(
        "COM_IMB_PROP_ACT",
        "0, Warning",
        f"it acts when a propeller is out of balance. {_RETURN}",
        lambda job: _action(job, 0, -1, 2, is_return=1),
        range(15, 18),
    ),
    Rule(
        "RTL_RETURN_ALT",
        "The vehicle's own height",
        "a return must clear the ground, the obstacles and the other vehicles",
        _return_height,
    ),
    Rule(
        "RTL_CONE_ANG",
        "0",
        "near home, a return would fly lower than that height",
        lambda job: _one_of(0),
    ),
    Rule(
        "RTL_TYPE",
        "0",
        "a return must lead to the pad, and not along a stored mission",
        lambda job: _one_of(0),
    ),
    Rule(
        "NAV_MIN_LTR_ALT",
        "-1, off",
        "in Hold, the vehicle would climb out of the air that it holds",
        lambda job: _within(-1.0, -math.inf, 0.0),
    ),
    Rule(
        "MPC_XY_VEL_ALL",
        "Negative, or as high",
        "it overwrites `MPC_XY_VEL_MAX`",
        lambda job: _not_overriding(_speeds(job)[0], -10.0),
    ),
    Rule(
        "MPC_Z_VEL_ALL",
        "Negative, or as high",
        "it overwrites the limits on climb and descent",
        lambda job: _not_overriding(max(_speeds(job)[1], _speeds(job)[2] / 0.75), -3.0),
    ),
    Rule("MPC_XY_VEL_MAX", "3 m/s above the top speed", _CATCH_UP, _speed_limit(0, 2.0)),
    Rule("MPC_Z_VEL_MAX_UP", "1.5 m/s above the climb", _CATCH_UP, _speed_limit(1, 1.0)),
    Rule("MPC_Z_VEL_MAX_DN", "1 m/s above the descent", _CATCH_UP, _speed_limit(2, 0.5)),
    Rule("EKF2_DRAG_CTRL", "1", _WIND, _drag(lambda *_: 1)),
    Rule("EKF2_BCOEF_X", "Mass over `drag_area_m2`", _WIND, _BALLISTIC),
    Rule("EKF2_BCOEF_Y", "Mass over `drag_area_m2`", _WIND, _BALLISTIC),
    Rule(
        "EKF2_MCOEF",
        "`rotor_drag_n_s_m` over mass",
        _WIND,
        _drag(lambda mass, _, rotor: rotor / mass),
    ),
    Rule(
        "UXRCE_DDS_PTCFG",
        "1, localhost; with keys 2, the agent's profile",
        "PX4's topics would crowd the radio, and anyone on it could command the vehicle",
        lambda job: _one_of(1, 2) if job.secured_namespace is None else _one_of(2),
        needs_restart=True,
    ),
    Rule(
        "UXRCE_DDS_NS_IDX",
        "With keys, N of their `uav_N`",
        "the keys allow PX4's topics in that namespace only",
        _namespace_index,
        range(17, 19),
        needs_restart=True,
    ),
    Rule(
        "UXRCE_DDS_DOM_ID",
        "`ROS_DOMAIN_ID`, if that is set",
        "in another domain, the pilot does not hear PX4",
        lambda job: None if job.domain is None else _one_of(job.domain),
        needs_restart=True,
    ),
)


def needs(job: Job) -> list[tuple[Rule, Need]]:
    return [(rule, need) for rule in RULES if (need := rule.need(job))]


def safe_values(job: Job, known: Collection[str] | None = None) -> dict[str, float]:
    """A safe value for each parameter, for a PX4 whose present values are not known.

    `known` lists the parameters that this PX4 has. If it is given, those that only some releases
    have are left out unless they are listed.
    """
    return {
        rule.name: need.value
        for rule, need in needs(job)
        if known is None or rule.releases == RELEASES or rule.name in known
    }
