"""`uav-router keys`, judged by its files. benchmarks/secured_fleet.py tries them on a real DDS."""

import json
import os
import shutil
import subprocess
import xml.etree.ElementTree as ET
from fnmatch import fnmatchcase

import pytest
from ros.flights import COMMAND, needs_ros

from uav_router import load_mission
from uav_router.cli.main import main
from uav_router.errors import InputError
from uav_router.files.bundled import config_folder
from uav_router.ros.launching.companion import prepare
from uav_router.ros.security import fast_dds
from uav_router.ros.security.host_keys import environment

IDS = ("uav1", "uav10", "Möwe <3>")
HOSTS = ("uav1", "uav10", "Mowe_3", "ground")


def write_mission(folder, ids=IDS):
    vehicles = [{"id": name, "x": 20 * n, "y": 0} for n, name in enumerate(ids)]
    fields = {"origin": {"lat": 47, "lon": 8}, "vehicles": vehicles, "goals": [{"x": 9, "y": 40}]}
    (folder / "site.json").write_text(json.dumps(fields))
    return str(folder / "site.json")


@pytest.fixture
def keys(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "7")
    assert main(["keys", write_mission(tmp_path), "--out", str(tmp_path / "my keys")]) == 0
    return tmp_path / "my keys"


def may(keys, enclave, action, topic):
    grant = ET.parse(keys / enclave.split("/")[0] / "enclaves" / enclave / "permissions.xml")
    assert grant.findtext(".//default") == "DENY" and grant.findtext(".//domains/id") == "7"
    return any(fnmatchcase(topic, rule.text) for rule in grant.iterfind(f".//{action}//topic"))


def who_may(keys, action, topic):
    enclaves = (*HOSTS, *(f"{host}/px4" for host in HOSTS[:3]))
    return {enclave for enclave in enclaves if may(keys, enclave, action, topic)}


@pytest.mark.parametrize(
    ("topic", "publishers"),
    [
        *((f"rq/uav1/{order}Request", {"ground"}) for order in ("start", "land", "down")),
        ("rq/Mowe_3/add_keep_outRequest", {"ground"}),
        ("rq/land_allRequest", {"ground"}),
        ("rq/uav1/pilot/set_parametersRequest", set()),
        ("rr/uav1/landReply", {"uav1"}),
        ("rt/uav_1/fmu/in/trajectory_setpoint", {"uav1"}),
        ("rt/uav_2/fmu/in/vehicle_command_v2", {"uav10"}),
        ("rt/uav_1/fmu/in/actuator_motors", set()),
        ("rq/uav_1/fmu/vehicle_commandRequest", set()),
        ("rt/fmu/in/trajectory_setpoint", set()),
        ("rt/uav_1/fmu/out/vehicle_status_v1", {"uav1/px4"}),
        ("rt/uav10/planned_trajectory", {"uav10"}),
        ("rt/team/heartbeat/uav1", {"uav1"}),
        ("rt/team/consent/uav10", {"uav10"}),
        ("rt/team/heartbeat", set()),
        ("rq/uav1/divide/uav10Request", {"uav10"}),
        ("rt/clock", set()),
    ],
)
def test_who_may_publish(keys, topic, publishers):
    assert who_may(keys, "publish", topic) == publishers


def test_who_may_listen(keys):
    assert who_may(keys, "subscribe", "rt/uav1/state") == {"uav1", "ground"}
    assert who_may(keys, "subscribe", "rt/team/statement/uav1") == {"uav10", "Mowe_3", "ground"}


def test_a_hosts_folder_is_a_whole_keystore_with_no_secret_of_another(keys):
    for host in HOSTS:
        files = [file for file in (keys / host).rglob("*") if not file.is_dir()]
        secrets = {file for file in files if b"PRIVATE KEY" in file.read_bytes()}
        assert {file.relative_to(keys / host).parts[:2] for file in secrets} == {("enclaves", host)}
        assert not any(file.is_symlink() for file in files)
        assert not any(file.stat().st_mode & 0o77 for file in (keys, *secrets))


@pytest.mark.skipif(not shutil.which("openssl"), reason="no openssl on PATH")
def test_openssl_accepts_the_certificates_and_signatures(keys):
    def openssl(*words):
        return subprocess.check_output(["openssl", *words], cwd=enclave, text=True)

    for enclave in (keys / "uav1/enclaves/uav1", keys / "ground/enclaves/ground"):
        openssl("verify", "-CAfile", "identity_ca.cert.pem", "cert.pem")
        check = ("smime", "-verify", "-text", "-CAfile", "permissions_ca.cert.pem", "-in")
        assert openssl(*check, "permissions.p7s") == (enclave / "permissions.xml").read_text()
        governance = ET.fromstring(openssl(*check, "governance.p7s"))
        assert governance.findtext(".//domains/id") == "7"
        assert governance.findtext(".//allow_unauthenticated_participants") == "false"


def test_the_setup_script_follows_its_folder(keys, tmp_path):
    moved = shutil.move(keys / "ground", tmp_path / "a $(b) 'c'")
    script = 'source "$0/setup.bash" && printenv ROS_SECURITY_KEYSTORE ROS_DOMAIN_ID'
    said = subprocess.check_output(["bash", "-c", script, moved], env={"PATH": os.defpath})
    assert said.decode().splitlines() == [str(moved), "7"]


@pytest.mark.parametrize(
    ("ids", "options", "words"),
    [
        (("a", "ground"), (), "rename"),
        (("a", "b" * 60), (), "too long"),
        (("a", "b"), ("--px4-namespace", "b=uav_1"), "not its alone"),
        (("a", "b"), ("--px4-namespace", "a=", "--px4-namespace", "b=/"), "not its alone"),
        (("a", "b"), ("--px4-namespace", "a=b"), "not its alone"),
        (("a", "b"), ("--px4-namespace", "a=*"), "not a ROS name"),
        (("a", "b"), ("--px4-namespace", "c=x"), "no vehicle 'c'"),
    ],
)
def test_names_that_would_share_rights_are_refused(tmp_path, capsys, ids, options, words):
    assert main(["keys", write_mission(tmp_path, ids), "--out", f"{tmp_path}/k", *options]) == 2
    assert words in capsys.readouterr().err and not (tmp_path / "k").exists()


def test_keys_are_never_replaced(keys, tmp_path):
    before = (keys / "authority/private/ca.key.pem").read_bytes()
    assert main(["keys", str(tmp_path / "site.json"), "--out", str(keys)]) == 2
    assert (keys / "authority/private/ca.key.pem").read_bytes() == before


def launch(keys, folder, **link):
    mission = load_mission(keys.parent / "site.json")
    return prepare(mission, "uav10", keys.parent / "state", False, link, str(folder))


def test_a_launch_gives_all_four_nodes_their_keys_and_warns_without_any(keys):
    for folder in (keys, keys / "uav10"):
        processes, notes = launch(keys, folder)
        assert {p.env["ROS_SECURITY_KEYSTORE"] for p in processes} == {str(keys / "uav10")}
        assert processes[0].node.parameters["px4_namespace"] == "uav_2"
        assert not any("warning" in note for note in notes)
    assert "anyone on the network" in launch(keys, "")[1][-1]


def test_a_launch_refuses_keys_that_do_not_fit(keys, monkeypatch):
    with pytest.raises(InputError, match="holds no keys for uav10"):
        launch(keys, keys / "uav1")
    with pytest.raises(InputError, match="holds no keys"):
        launch(keys, "~nobody of that name/keys")
    with pytest.raises(InputError, match="allow only /uav_2"):
        launch(keys, keys, px4_namespace="uav_1")
    monkeypatch.setenv("ROS_DOMAIN_ID", "8")
    with pytest.raises(InputError, match="for ROS_DOMAIN_ID 7, and here it is 8"):
        launch(keys, keys)
    (keys / "uav10/enclaves/uav10/key.pem").unlink()
    with pytest.raises(InputError, match=r"key\.pem: cannot be read"):
        launch(keys, keys)


def test_prepare_gives_px4_the_namespace_and_the_profile_that_the_keys_need(keys, tmp_path):
    options = ["--vehicle", "uav10", "--keys", str(keys), "--out", str(tmp_path)]
    assert main(["prepare", str(tmp_path / "site.json"), *options]) == 0
    rows = (line.split("\t") for line in (tmp_path / "uav10.params").read_text().splitlines())
    values = {row[2]: row[3] for row in rows if len(row) == 5}
    assert (values["UXRCE_DDS_PTCFG"], values["UXRCE_DDS_NS_IDX"]) == ("2", "2")


def test_the_radio_profile_keeps_its_transports_and_gains_the_keys(keys):
    enclave = keys / "uav1/enclaves/uav1"
    profile = ET.fromstring(fast_dds.with_keys(str(config_folder() / "radio.xml"), enclave))
    settings = {entry[0].text: entry[1].text for entry in profile.iter("property")}
    assert settings["dds.sec.auth.builtin.PKI-DH.private_key"] == f"file://{enclave}/key.pem"
    assert "fastdds.max_message_size" not in settings
    assert len(profile.findall(".//userTransports/transport_id")) == 2


@needs_ros
def test_a_dds_without_security_does_not_pass_for_a_secured_one(keys, tmp_path):
    from uav_router.ros.nodes.wiring.discovery import loopback_environment

    env = os.environ | loopback_environment(7) | environment(str(keys / "ground"), "ground")
    result = subprocess.run([*COMMAND, "land"], env=env, capture_output=True, text=True)
    if "no vehicle answered" in result.stderr:
        pytest.skip("this DDS has security")
    assert result.returncode == 2 and "built with security" in result.stderr


@needs_ros
def test_security_that_is_switched_on_without_keys_does_not_pass_either():
    from uav_router.ros.nodes.wiring.discovery import loopback_environment

    env = os.environ | loopback_environment(7) | {"ROS_SECURITY_ENABLE": "true"}
    result = subprocess.run([*COMMAND, "land"], env=env, capture_output=True, text=True)
    assert result.returncode == 2 and "ROS did not start with these keys" in result.stderr
