"""Making a fleet's keys: an SROS2 keystore for each host, and one that holds the authority."""

import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name, vehicle_number
from uav_router.ros.security import documents, rights
from uav_router.ros.security.authority import Authority
from uav_router.ros.security.host_keys import environment

GROUND, AUTHORITY = "ground", "authority"
TAKEN_NAMES = (GROUND, AUTHORITY, "team", "simulator", "fmu")
LONGEST_NAME = 59  # so that /NAME/px4 fits the 64 characters of a certificate's common name
USES = ("identity_ca", "permissions_ca")
_NAMESPACE = re.compile(r"(/[A-Za-z]\w*)*", re.ASCII)


def px4_namespaces(mission: Mission, stated: Mapping[str, str]) -> list[str]:
    """Each vehicle's PX4 namespace, as "/name" or "". `stated` gives the user's, by vehicle id.

    The default is /uav_N, the form that PX4's parameter UXRCE_DDS_NS_IDX can set.
    """
    names = [ros_name(mission, vehicle) for vehicle in range(len(mission.vehicles))]
    spaces = [
        f"/{name}" if re.fullmatch(r"uav_(0|[1-9]\d{0,3})", name) else f"/uav_{number}"
        for number, name in enumerate(names, 1)
    ]
    for vehicle_id, text in stated.items():
        space = f"/{text.strip('/')}".rstrip("/")
        if not _NAMESPACE.fullmatch(space):
            raise InputError(f"--px4-namespace: {quoted(text)} is not a ROS name such as uav_1")
        spaces[vehicle_number(mission, vehicle_id)] = space
    for vehicle, (entry, space) in enumerate(zip(mission.vehicles, spaces, strict=True)):
        if names[vehicle].lower() in TAKEN_NAMES:
            raise InputError(f"the name {quoted(entry.id)} has another use; rename that vehicle")
        if len(names[vehicle]) > LONGEST_NAME:
            raise InputError(
                f"{quoted(entry.id)} is too long for a certificate; use {LONGEST_NAME} characters"
            )
        others = {*names, *TAKEN_NAMES} - {names[vehicle]}
        if spaces.count(space) > 1 or others.intersection(space.split("/")):
            raise InputError(
                f"the PX4 of {quoted(entry.id)} would have the namespace {space or '/'}, which is "
                f"not its alone; give it another with --px4-namespace {entry.id}=NAME"
            )
    return spaces


def write_keys(mission: Mission, spaces: list[str], domain: int, folder: Path) -> None:
    """Writes all keys to `folder`, whole or not at all. Only the folder's owner can read it."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already, and keys are never replaced; name a new folder")
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".keys-") as scratch:
        draft = Path(scratch, "keys")
        draft.mkdir(mode=0o700)
        for name, content in _files(mission, spaces, domain).items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
            if name.endswith("key.pem"):
                (draft / name).chmod(0o600)
        os.replace(draft, folder)


def _files(mission: Mission, spaces: list[str], domain: int) -> dict[str, bytes]:
    """The content of every file, by its path in the folder of keys.

    Shared files are copied. SROS2's symbolic links would break when one host's folder is copied.
    """
    authority, governance = Authority(), documents.governance(domain)
    signed_governance = authority.signed(governance)
    names = [ros_name(mission, vehicle) for vehicle in range(len(mission.vehicles))]
    enclaves = {GROUND: rights.of_ground(names)}
    files = {f"{AUTHORITY}/private/{use}.key.pem": authority.key for use in ("ca", *USES)}
    for name, space in zip(names, spaces, strict=True):
        enclaves[name] = rights.of_vehicle(name, [peer for peer in names if peer != name], space)
        enclaves[f"{name}/px4"] = rights.of_agent(space)
        files[f"{name}/agent.xml"] = documents.agent_profile(f"enclaves/{name}/px4").encode()
    for host in (AUTHORITY, GROUND, *names):
        files |= {f"{host}/public/{use}.cert.pem": authority.certificate for use in ("ca", *USES)}
        files[f"{host}/enclaves/governance.xml"] = governance.encode()
        files[f"{host}/enclaves/governance.p7s"] = signed_governance
    for host in (GROUND, *names):
        files[f"{host}/setup.bash"] = _setup_script(host, domain).encode()
    for enclave, granted in enclaves.items():
        text = documents.permissions(f"/{enclave}", domain, granted, authority.valid)
        own = dict(zip(("cert.pem", "key.pem"), authority.issue(f"/{enclave}"), strict=True))
        own |= {f"{use}.cert.pem": authority.certificate for use in USES}
        own |= {"permissions.xml": text.encode(), "permissions.p7s": authority.signed(text)}
        own["governance.p7s"] = signed_governance
        host = enclave.partition("/")[0]
        files |= {f"{host}/enclaves/{enclave}/{name}": content for name, content in own.items()}
    return files


def _setup_script(host: str, domain: int) -> str:
    here = '"$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)"'
    settings = {"ROS_DOMAIN_ID": str(domain), **environment(here, host)}
    lines = [f"export {name}={value}\n" for name, value in settings.items()]
    return "".join(["# Source this to use the keys in this folder.\n", *lines])
