"""How the operator's commands find their fleet."""

import os
import sys
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from uav_router.errors import InputError
from uav_router.ros.launching.installed import require_ros
from uav_router.ros.nodes.wiring.discovery import (
    loopback_environment,
    simulated_domains,
    stated_domain,
)

if TYPE_CHECKING:
    from uav_router.ros.ground.console import Console


def join_fleet() -> "AbstractContextManager[Console]":
    """Connects to the running fleet, and returns the context manager of its `Console`.

    A simulation on this host is preferred, so that an order meant for a rehearsal never reaches a
    real vehicle. Setting ROS_DOMAIN_ID to another domain overrides that.
    """
    require_ros()
    from uav_router.ros.ground.console import console

    stated = stated_domain()
    domains = [domain for domain in simulated_domains() if stated in (None, domain)]
    if len(domains) > 1:
        choices = " or ".join(map(str, domains))
        raise InputError(f"several simulations are running; set ROS_DOMAIN_ID to {choices}")
    if domains:
        os.environ.update(loopback_environment(domains[0]))
        print(f"This is the simulation on this host, ROS_DOMAIN_ID={domains[0]}.", file=sys.stderr)
    return console(simulated=bool(domains))
