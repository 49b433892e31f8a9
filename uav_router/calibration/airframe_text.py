"""A calibration as an airframe file that says where each value came from."""

from typing import Any

import yaml

from uav_router.calibration.calibrate import Calibration
from uav_router.files.wording import counted

_SECTIONS = {
    "As given. Set payload_kg to what the mission carries": ("mass_kg", "payload_kg"),
    "Fitted to the logs": ("power",),
    "The fit's drag. The wind estimate rests on it": ("drag_area_m2", "rotor_drag_n_s_m"),
    "Limits, from the speeds in the logs": (
        *("max_speed_m_s", "max_wind_m_s", "climb_m_s", "descent_m_s"),
    ),
    "Assumed, not measured: scaled from PX4's x500 by the mass": (
        *("arm_m", "inertia_kg_m2", "max_rotor_speed_rad_s"),
        *("thrust_coefficient", "moment_coefficient"),
    ),
    "Assumed, not measured: how it handles": (
        *("max_acceleration_m_s2", "max_jerk_m_s3", "max_tilt_deg"),
        *("tracking_m", "bandwidth_rad_s"),
    ),
}


def airframe_text(calibration: Calibration) -> str:
    values = calibration.airframe.model_dump(mode="json")
    battery = "As given" if calibration.battery_given else "ASSUMED: put in your own before flying"
    blocks = [
        f"# Calibrated from {counted(len(calibration.flights), 'log')}, "
        f"{calibration.samples.seconds / 60:.1f} min of flight. Mean energy error, "
        f"cross-validated\n# on {calibration.held_out}: {calibration.error:.1%}.\n"
        + _dump({key: values[key] for key in ("format", "name")})
    ]
    for comment, keys in {battery: ("battery_wh",), **_SECTIONS}.items():
        given = comment.startswith("As given")
        section = {key: values[key] if given else _rounded(values[key]) for key in keys}
        blocks.append(f"# {comment}\n{_dump(section)}")
    return "\n".join(blocks)


class _Dumper(yaml.SafeDumper):
    def represent_list(self, data: Any) -> yaml.SequenceNode:
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=True)


_Dumper.add_representer(list, _Dumper.represent_list)


def _dump(values: dict[str, Any]) -> str:
    return yaml.dump(values, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.4g}")
