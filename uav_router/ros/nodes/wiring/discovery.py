"""DDS settings: for a simulation, which stays on this host, and for a fleet on a lossy radio."""

import os
import re
import socket
from pathlib import Path

from uav_router.errors import InputError
from uav_router.files.bundled import config_folder

# Clear of the low numbers that people pick for real fleets, and of Linux's ephemeral ports.
DOMAINS = range(71, 101)
_CLAIM = "uav_router.domain."
PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_FIRST_PORT, _PORTS_IN_DOMAIN = 7400, 250


def stated_domain() -> int | None:
    text = os.environ.get("ROS_DOMAIN_ID", "").strip()
    if text and not (text.isdecimal() and int(text) <= 232):
        raise InputError(f"ROS_DOMAIN_ID is {text!r}; set it to 0 to 232, or unset it")
    return int(text) if text else None


def claim_domain() -> tuple[int, socket.socket]:
    """Reserves the user's ROS_DOMAIN_ID, or else a free one, and returns it with a socket.

    The reservation lasts until that socket is closed or this process exits.
    """
    stated, busy = stated_domain(), _domains_with_open_ports()
    for domain in [d for d in DOMAINS if d not in busy] if stated is None else [stated]:
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0{_CLAIM}{domain}")
        except OSError:
            claim.close()
        else:
            return domain, claim
    if stated is not None:
        raise InputError(
            f"another simulation is using ROS_DOMAIN_ID {stated}; unset it to get a free one"
        )
    raise InputError(f"ROS domains {DOMAINS[0]} to {DOMAINS[-1]} are in use; set ROS_DOMAIN_ID")


def simulated_domains() -> list[int]:
    """The DDS domains that simulations on this host have reserved."""
    sockets = Path("/proc/net/unix").read_text(errors="replace")
    return sorted(int(number) for number in re.findall(rf"@{re.escape(_CLAIM)}(\d+)", sockets))


def loopback_profile() -> Path:
    return config_folder() / "loopback.xml"


def loopback_environment(domain: int) -> dict[str, str]:
    """Environment variables that keep DDS in `domain` on this host, whatever the shell sets."""
    from rclpy.utilities import get_rmw_implementation_identifier

    settings = {"ROS_DOMAIN_ID": str(domain), "ROS_STATIC_PEERS": "", "ROS_DISCOVERY_SERVER": ""}
    settings["ROS_SECURITY_ENABLE"] = "false"  # the shell may hold the keys of a real fleet
    if "fastrtps" not in get_rmw_implementation_identifier():
        return settings | {
            "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
            "ROS_LOCALHOST_ONLY": "1",
            "CYCLONEDDS_URI": "<Discovery><MaxAutoParticipantIndex>119</></>",
        }
    # ROS's own LOCALHOST range finds only 32 processes, listens on every interface, and adds
    # shared memory, which a killed process leaves behind and older PX4 agents abort on.
    return settings | {
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "ROS_LOCALHOST_ONLY": "",
        **dict.fromkeys(PROFILE_VARIABLES, str(loopback_profile())),
        "SKIP_DEFAULT_XML": "1",
    }


def radio_environment() -> dict[str, str]:
    """Environment variables that select our Fast DDS profile for real fleets.

    Empty if the user has named a profile, or has set ROS_LOCALHOST_ONLY.
    """
    # Under Humble's ROS_LOCALHOST_ONLY, the profile's transport would open the network again.
    if any(map(os.environ.get, PROFILE_VARIABLES)) or os.environ.get("ROS_LOCALHOST_ONLY") == "1":
        return {}
    return dict.fromkeys(PROFILE_VARIABLES, str(config_folder() / "radio.xml"))


def _domains_with_open_ports() -> set[int]:
    rows = Path("/proc/net/udp").read_text().splitlines()[1:]
    ports = (int(row.split()[1].rpartition(":")[2], 16) for row in rows)
    return {(port - _FIRST_PORT) // _PORTS_IN_DOMAIN for port in ports}
