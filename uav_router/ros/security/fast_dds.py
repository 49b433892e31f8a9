"""Giving Fast DDS its keys in a profile, which unlike ROS's variables can also tune the handshake.

By default the side that answers a handshake gives up after 2 s, and that pair of processes may then
never connect. A busy computer or a lossy radio is enough. ROS drops a profile's properties when it
loads the keys itself, so they have to go into the profile too.
"""

import os
import xml.etree.ElementTree as ET
from pathlib import Path

from uav_router.ros.security.documents import security_properties, text_of
from uav_router.ros.security.host_keys import FILES, SIGNED

NOT_WITH_SECURITY = "fastdds.max_message_size"  # its fragments leave no room for their signatures


def enclave_in_use() -> Path | None:
    """That of ROS's variables, if it is a plain one. ROS must load any other."""
    keystore = os.environ.get("ROS_SECURITY_KEYSTORE", "")
    name = os.environ.get("ROS_SECURITY_ENCLAVE_OVERRIDE", "").strip("/")
    folder = Path(keystore, "enclaves", name).absolute()
    is_whole = all(os.access(folder / file, os.R_OK) for file in (*FILES, *SIGNED))
    return folder if keystore and name and is_whole and not (folder / "crl.pem").exists() else None


def with_keys(profile: str, enclave: Path) -> str | None:
    """The text of that profile file, with the keys. None if it has no place for them."""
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
