"""Flies a team with keys on the built-in vehicle, while outsiders try to command it and join it.

    sudo -E python benchmarks/secured_fleet.py --out runs/secured

The same outsider first meets a fleet without keys, to show that its attempts would be seen. It
needs a sourced workspace whose DDS has security, iproute2 and nftables.
Exit status 1 if a check fails.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from checks import Check, report
from hosts import DOMAIN, Host, isolate, network
from px4_fleet import Operator, start, stop

from uav_router.report.folder import read_run
from uav_router.ros.security import documents
from uav_router.ros.security.authority import Authority
from uav_router.ros.security.host_keys import environment
from uav_router.ros.security.rights import Rights

MISSION = {
    "area": [[-20, -20], [70, -20], [70, 170], [-20, 170]],
    "altitude": 4,
    "max_speed": 3,
    "objective": "time",
    "vehicles": [{"id": f"uav{n}", "x": 25 * n - 25, "y": 0} for n in (1, 2, 3)],
    "goals": [{"id": f"g{n}", "x": 25 * n, "y": 140, "height": 6} for n in range(3)],
}


def with_rights_of_its_own(keys: Path, folder: Path) -> Path:
    """The third vehicle's true identity, with permissions for everything that it signs itself."""
    shutil.copytree(keys / "uav3", folder)
    enclave, signer = folder / "enclaves" / "uav3", Authority()
    granted = documents.permissions("/uav3", DOMAIN, Rights(("*",), ("*",)), signer.valid)
    (enclave / "permissions.p7s").write_bytes(signer.signed(granted))
    with (enclave / "permissions_ca.cert.pem").open("ab") as trusted:
        trusted.write(signer.certificate)
    return folder


def fly(
    hosts: list[Host],
    file: Path,
    out: Path,
    keys: Path | None,
    outsiders: dict[str, dict[str, str]],
) -> list[Check]:
    out.mkdir()
    operator, launches, found = Operator(out, keys), [], {}
    for host in hosts[:-1]:
        settings = {"mission": file, "vehicle": host.name, "link": "builtin", "state_dir": out}
        settings |= {"keys": keys / host.name} if keys else {}
        command = "ros2", "launch", "uav_router", "uav.launch.py"
        arguments = (f"{name}:={value}" for name, value in settings.items())
        launches.append(start(out / f"{host.name}.log", *host.prefix, *command, *arguments))
    operator.record(file)
    try:
        operator.wait_for_status("ready", times=3)
        operator.order("start")
        seconds = []
        for order in ("pause", "resume") * 3:
            began = time.monotonic()
            operator.order(order)
            seconds.append(time.monotonic() - began)
        for name, env in outsiders.items():
            command = sys.executable, Path(__file__).with_name("outsider.py"), file, name
            with (out / "outsiders.log").open("a") as log:
                text = subprocess.check_output(
                    [*hosts[-1].prefix, *command], env=os.environ | env, stderr=log, text=True
                )
            found[name] = json.loads(text[text.rindex('{"order') :].partition("\n")[0])
        if keys:
            operator.wait_for_event("3 of 3 goals", 180)
        operator.order("land")
        operator.wait_for_status("grounded", times=3)
    finally:
        stop(operator.recorder, signal.SIGINT)
        for launch in launches:
            stop(launch)
    run = read_run(out / "run")
    checks = [Check(None, "a cold order", f"{min(seconds):.1f} to {max(seconds):.1f} s")]
    for name, got in found.items():
        got["believed as uav1"] = any(goal.id == name for goal in run.goals)
        effects = [got[what] for what in ("order answered", "state read", "believed as uav1")]
        text = ", ".join(f"{what}: {'yes' if did else 'no'}" for what, did in got.items())
        checks.append(Check(not any(effects) if keys else all(effects), name, text))
    return checks + [Check(run.complete, "mission", "complete" * run.complete)] * bool(keys)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--out", type=Path, required=True, help="a new folder")
    out = parser.parse_args().out.resolve()
    isolate()
    out.mkdir(parents=True)
    (file := out / "mission.json").write_text(json.dumps(MISSION))
    keys, other = out / "keys", out / "other_keys"
    for folder in (keys, other):
        Operator(out, None).order("keys", str(file), "--out", str(folder))
    _, hosts = network(["uav1", "uav2", "uav3", "outsider"])
    print("Without keys", flush=True)
    status = report(fly(hosts, file, out / "open", None, {"no key": {}}))
    outsiders = {
        "no key": {},
        "another fleet's": environment(str(other / "ground"), "ground"),
        "uav3's key": environment(str(keys / "uav3"), "uav3"),
        "uav3's, widened": environment(str(with_rights_of_its_own(keys, out / "widened")), "uav3"),
    }
    print("\nWith keys", flush=True)
    return max(status, report(fly(hosts, file, out / "secured", keys, outsiders)))


if __name__ == "__main__":
    sys.exit(main())
