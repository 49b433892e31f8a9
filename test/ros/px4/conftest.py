import ctypes
import hashlib
import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ros.px4.bench import Bench, DdsWire, MemoryWire
from ros.px4.definitions import STAND_IN, checkouts, package

BUILDS = Path(sys.prefix) / "setup"  # beside what `make setup` builds, and kept like it


@pytest.fixture(scope="session")
def built_stand_in(tmp_path_factory):
    """The stand-in's generated messages. The first use takes half a minute."""
    pytest.importorskip("uav_router.msg", reason="needs ROS 2 and our interfaces: `make setup`")
    sources = b"".join(path.read_bytes() for path in sorted(STAND_IN.rglob("*.*")))
    kept = BUILDS if BUILDS.is_dir() else tmp_path_factory.mktemp("builds")
    prefix = kept / f"px4_stand_in-{hashlib.sha256(sources).hexdigest()[:12]}"
    if not (prefix / "complete").exists():
        build(prefix, tmp_path_factory.mktemp("stand_in"))
    # Loaded by path now, they are found by name later, without LD_LIBRARY_PATH.
    for part in ("generator_c", "typesupport_c", "generator_py", "typesupport_fastrtps_c"):
        ctypes.CDLL(str(prefix / "lib" / f"libpx4_stand_in__rosidl_{part}.so"))
    ctypes.CDLL(str(prefix / "lib" / "libpx4_stand_in__rosidl_typesupport_introspection_c.so"))
    sys.path.append(str(next(prefix.glob("**/px4_stand_in/msg/__init__.py")).parents[2]))
    return importlib.import_module("px4_stand_in.msg")


def build(prefix, folder):
    env = {"AMENT_PREFIX_PATH": sys.prefix, "CMAKE_POLICY_VERSION_MINIMUM": "3.5", **os.environ}
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    env["CMAKE_PREFIX_PATH"] = env["AMENT_PREFIX_PATH"]
    generator = ["-G", "Ninja"] if shutil.which("ninja", path=env["PATH"]) else []
    settings = [f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-DPython3_EXECUTABLE={sys.executable}"]
    for arguments in (
        ["-S", STAND_IN, "-B", folder, *generator, *settings, "-DBUILD_TESTING=OFF"],
        ["--build", folder, "--target", "install"],
    ):
        result = subprocess.run(["cmake", *arguments], env=env, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    (prefix / "complete").touch()


@pytest.fixture(scope="module")
def participants(built_stand_in):
    import rclpy

    from uav_router.ros.nodes.wiring.discovery import claim_domain, loopback_environment

    contexts = [rclpy.Context(), rclpy.Context()]
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("ROS_DOMAIN_ID", raising=False)
        domain, claim = claim_domain()
        for name, value in loopback_environment(domain).items():
            patch.setenv(name, value)
        for context in contexts:
            context.init(args=[], domain_id=domain)
        # A participant lives as long as one of its nodes.
        keepers = [rclpy.create_node("keeper", context=context) for context in contexts]
        yield contexts
        for keeper in keepers:
            keeper.destroy_node()
            keeper.context.shutdown()
        claim.close()


@pytest.fixture
def dds_wire(participants):
    import rclpy

    nodes = [
        rclpy.create_node(name, context=context, start_parameter_services=False)
        for name, context in zip(("pilot", "agent"), participants, strict=True)
    ]
    wire = DdsWire(*nodes)
    wire.wait_until(lambda: not any("/fmu/" in n for n, _ in nodes[0].get_topic_names_and_types()))
    yield wire
    for node in nodes:
        node.destroy_node()


@pytest.fixture(params=["memory", "dds", *checkouts()], ids=lambda p: getattr(p, "name", p))
def bench(request, monkeypatch):
    if request.param == "dds":
        messages, wire = map(request.getfixturevalue, ("built_stand_in", "dds_wire"))
    else:
        messages = package(STAND_IN if request.param == "memory" else request.param)
        wire = MemoryWire()
    monkeypatch.setitem(sys.modules, "px4_msgs.msg", messages)
    return lambda **settings: Bench(messages, wire, **settings)
