"""Serves pip, which needs no ROS. colcon builds with CMakeLists.txt. The rest is in setup.cfg."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["uav_router", "uav_router.*"]), "uav_router.config"],
    package_dir={"uav_router.config": "config"},
)
