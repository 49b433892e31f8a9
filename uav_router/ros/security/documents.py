"""The XML of DDS security: governance, an enclave's permissions, and an agent's profile."""

import xml.etree.ElementTree as ET
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from uav_router.ros.security.rights import Rights

Tree = Sequence[tuple[str, Any]]  # each tag with its text, or with its children


def governance(domain: int) -> str:
    """The governance XML: only holders of a key join, and all they send is signed and encrypted."""
    checks = ["discovery_protection", "liveliness_protection"]
    checks += ["read_access_control", "write_access_control"]
    every_topic = [
        ("topic_expression", "*"),
        *((f"enable_{check}", "true") for check in checks),
        ("metadata_protection_kind", "ENCRYPT"),
        ("data_protection_kind", "ENCRYPT"),
    ]
    rule = [
        ("domains", [("id", domain)]),
        ("allow_unauthenticated_participants", "false"),
        ("enable_join_access_control", "true"),
        ("discovery_protection_kind", "ENCRYPT"),
        ("liveliness_protection_kind", "ENCRYPT"),
        ("rtps_protection_kind", "SIGN"),
        ("topic_access_rules", [("topic_rule", every_topic)]),
    ]
    return text_of(_element("dds", [("domain_access_rules", [("domain_rule", rule)])]))


def permissions(enclave: str, domain: int, rights: Rights, valid: Sequence[datetime]) -> str:
    since, until = (time.strftime("%Y-%m-%dT%H:%M:%S") for time in valid)
    allowed = [
        (action, [("topics", [("topic", topic) for topic in topics])])
        for action, topics in (("publish", rights.publish), ("subscribe", rights.subscribe))
    ]
    grant = [
        ("subject_name", f"CN={enclave}"),
        ("validity", [("not_before", since), ("not_after", until)]),
        ("allow_rule", [("domains", [("id", domain)]), *allowed]),
        ("default", "DENY"),
    ]
    root = _element("dds", [("permissions", [("grant", grant)])])
    root[0][0].set("name", enclave)
    return text_of(root)


def security_properties(enclave_folder: str) -> list[ET.Element]:
    """Fast DDS's security properties for an enclave, with up to 1000 tries of the handshake."""
    identity, access = "dds.sec.auth.builtin.PKI-DH", "dds.sec.access.builtin.Access-Permissions"
    files = {
        f"{identity}.identity_ca": "identity_ca.cert.pem",
        f"{identity}.identity_certificate": "cert.pem",
        f"{identity}.private_key": "key.pem",
        f"{access}.permissions_ca": "permissions_ca.cert.pem",
        f"{access}.governance": "governance.p7s",
        f"{access}.permissions": "permissions.p7s",
    }
    settings = {
        "dds.sec.auth.plugin": "builtin.PKI-DH",
        "dds.sec.access.plugin": "builtin.Access-Permissions",
        "dds.sec.crypto.plugin": "builtin.AES-GCM-GMAC",
        f"{identity}.max_handshake_requests": "1000",
        f"{identity}.initial_handshake_resend_period": "300",
        f"{identity}.handshake_resend_period_gain": "1.05",
        **{name: f"file://{enclave_folder}/{file}" for name, file in files.items()},
    }
    return [_element("property", [("name", n), ("value", value)]) for n, value in settings.items()]


def agent_profile(enclave_folder: str) -> str:
    """The XML profile that gives the agent its keys, for a PX4 with UXRCE_DDS_PTCFG 2.

    `enclave_folder` is relative to the folder in which the agent is started.
    """
    transport = [
        ("transport_id", "on_board"),
        ("type", "UDPv4"),
        ("interfaceWhiteList", [("address", "127.0.0.1")]),
    ]
    rtps = [
        ("propertiesPolicy", [("properties", [])]),
        ("userTransports", [("transport_id", "on_board")]),
        ("useBuiltinTransports", "false"),
    ]
    root = _element(
        "profiles",
        [
            ("transport_descriptors", [("transport_descriptor", transport)]),
            ("participant", [("rtps", rtps)]),
        ],
    )
    root[1].set("profile_name", "px4_participant")
    next(root.iter("properties")).extend(security_properties(enclave_folder))
    return text_of(root)


def _element(tag: str, content: Tree | str | int) -> ET.Element:
    element = ET.Element(tag)
    if isinstance(content, str | int):
        element.text = str(content)
    else:
        element.extend([_element(*child) for child in content])
    return element


def text_of(root: ET.Element) -> str:
    ET.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ET.tostring(root, encoding="unicode")}\n'
