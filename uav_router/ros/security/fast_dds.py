"""Gives Fast DDS its keys in an XML profile, which can also tune the handshake.

ROS's environment variables cannot tune it. By default the side that answers a handshake gives up
after 2 s, and that pair of processes may then never connect. A busy computer or a lossy radio is
enough to cause that. ROS drops a profile's properties when it loads the keys itself, so the keys
have to go into the profile too.
"""

import os
import xml.etree.ElementTree as ET
from pathlib import Path

from uav_router.ros.security.documents import security_properties, text_of
from uav_router.ros.security.host_keys import FILES, SIGNED

# This property is removed from the profile: it makes fragments with no room for a signature.
NOT_WITH_SECURITY = "fastdds.max_message_size"


def enclave_in_use() -> Path | None:
    """The folder of the enclave that ROS's environment variables name, or None.

    It is also None if a file is unreadable or there is a revocation list. Loading the keys is then
    left to ROS.
    """
    keystore = os.environ.get("ROS_SECURITY_KEYSTORE", "")
    name = os.environ.get("ROS_SECURITY_ENCLAVE_OVERRIDE", "").strip("/")
    folder = Path(keystore, "enclaves", name).absolute()
    is_whole = all(os.access(folder / file, os.R_OK) for file in (*FILES, *SIGNED))
    return folder if keystore and name and is_whole and not (folder / "crl.pem").exists() else None


def with_keys(profile: str, enclave: Path) -> str | None:
    """The XML of the file `profile`, with the enclave's keys added.

    None if the file cannot be read, or has no default participant to add them to.
    """
    try:
        root = ET.parse(profile).getroot()
    except (OSError, ET.ParseError):
        return None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    place = root.find(".//participant[@is_default_profile='true']")
    if place is None:
        return None
    for tag in ("rtps", "propertiesPolicy", "properties"):
        child = place.find(tag)
        place = ET.SubElement(place, tag) if child is None else child
    kept = [entry for entry in place if entry.findtext("name") != NOT_WITH_SECURITY]
    place[:] = [*kept, *security_properties(str(enclave))]
    return text_of(root)
