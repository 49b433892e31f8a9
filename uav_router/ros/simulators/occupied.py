"""Refuses to start beside another simulation, whose ports and PX4 instances ours would need."""

import fcntl
import socket
from pathlib import Path

from uav_router.errors import InputError

LOCK_FOLDER = Path("/tmp")  # fixed in PX4, whatever TMPDIR says


def check_port(protocol: str, port: int, user: str) -> None:
    kind = socket.SOCK_STREAM if protocol == "TCP" else socket.SOCK_DGRAM
    with socket.socket(socket.AF_INET, kind) as probe:
        if protocol == "TCP":  # the closed connections of the last run are no obstacle
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("", port))
        except OSError as error:
            raise InputError(
                f"{protocol} port {port}, which {user} needs, is taken; stop the program that "
                f"`ss -lnp{protocol[0].lower()} sport = :{port}` shows"
            ) from error


def check_instance(instance: int) -> None:
    path = LOCK_FOLDER / f"px4_lock-{instance}"
    try:
        with path.open("r+b") as lock:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except FileNotFoundError:
        return
    except BlockingIOError as error:
        raise InputError(
            f"PX4 instance {instance} is already running (it holds {path}); stop it first"
        ) from error
    except OSError as error:
        raise InputError(
            f"{path} belongs to another user, so PX4 instance {instance} cannot start; "
            "have it removed"
        ) from error
