"""Checks that this Python can run our nodes. ROS is imported only when the check is called."""

from importlib import import_module

from uav_router.errors import InputError


def require_ros() -> None:
    try:
        for module in ("rclpy", "std_srvs.srv", "uav_router.srv"):
            import_module(module)
    except ImportError as error:
        raise InputError(
            f"this command needs ROS 2 and the package's interfaces ({error}). In a checkout, run "
            "`make setup` and use .venv/bin/uav-router; with stock ROS 2, build the package with "
            "colcon and source its workspace. `uav-router simulate` needs neither"
        ) from None
