"""One host's keys: finding them in a folder, and checking that they fit before they are used."""

import os
import re
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from pathlib import Path

from uav_router.errors import InputError

FILES = ("cert.pem", "key.pem", "identity_ca.cert.pem", "permissions_ca.cert.pem")
SIGNED = ("governance.p7s", "permissions.p7s")
UNSECURED = (
    "warning: DDS security is off, so anyone on the network can command this fleet; see "
    "`uav-router keys`"
)


def environment(keystore: str, name: str) -> dict[str, str]:
    return {
        "ROS_SECURITY_KEYSTORE": keystore,
        "ROS_SECURITY_ENCLAVE_OVERRIDE": f"/{name}",
        "ROS_SECURITY_ENABLE": "true",
        "ROS_SECURITY_STRATEGY": "Enforce",
    }


@dataclass(frozen=True)
class HostKeys:
    environment: dict[str, str]
    px4_namespace: str | None  # the only one that the keys allow; None if they name none


def open_keys(folder: Path, name: str, domain: int) -> HostKeys:
    """Finds the keys of the host `name`, and checks that they are readable and for `domain`.

    `folder` is that host's keystore, or a folder that holds the whole fleet's keystores.
    """
    folder = Path(os.path.expanduser(folder)).resolve()
    keystore = folder / name if (folder / name / "enclaves").is_dir() else folder
    enclave = keystore / "enclaves" / name
    if not enclave.is_dir():
        raise InputError(
            f"{folder} holds no keys for {name}; copy the folder {name} that `uav-router keys` made"
        )
    for file in (*FILES, *SIGNED):
        try:
            (enclave / file).read_bytes()
        except OSError as error:
            raise InputError(
                f"{enclave / file}: cannot be read ({error.strerror}); copy the folder again, for "
                "the user who runs the nodes"
            ) from None
    grant = _grant(enclave / "permissions.p7s")
    domains = {(element.text or "").strip() for element in grant.iterfind(".//domains/id")}
    if domains and str(domain) not in domains:
        raise InputError(
            f"{enclave}: these keys are for ROS_DOMAIN_ID {min(domains)}, and here it is {domain}; "
            "set that, or make new keys"
        )
    topics = (element.text or "" for element in grant.iterfind(".//subscribe/topics/topic"))
    spaces = (found[1] for topic in topics if (found := re.fullmatch(r"rt(.*)/fmu/out/\*", topic)))
    return HostKeys(environment(str(keystore), name), next(spaces, None))


def _grant(path: Path) -> ET.Element:
    text = re.search(rb"<dds\b.*</dds>", path.read_bytes(), re.DOTALL)
    try:
        return ET.fromstring(text[0] if text else b"")
    except ET.ParseError:
        raise InputError(f"{path}: holds no permissions; copy the folder again") from None
