"""A fleet's computers, as network namespaces on one bridge.

They lie inside namespaces that `isolate` makes, so the machine's own network is never touched and
nothing is left. It needs root, iproute2 and nftables.
"""

import json
import os
import shutil
import signal
import subprocess
import sys

ISOLATE = ("unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc")
NETWORK = "192.0.2"  # reserved for documentation
GROUND = f"{NETWORK}.254"
WITNESS = f"{NETWORK}.253"  # no host drops what it sends, or counts what is sent to it
DOMAIN = 7
DISCOVERY = {"ROS_DOMAIN_ID": str(DOMAIN), "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET"}

# A host hears its own multicast through eth0 too, and that copy never crosses the radio.
# DDS sends discovery to even ports, and messages to odd ones.
RULES = """
table ip radio {{
  set cut_off {{ type ipv4_addr; }}
  counter team {{}}
  counter discovery {{}}
  counter ground {{}}
  counter arrived {{}}
  counter lost {{}}
  chain receive {{
    type filter hook prerouting priority -450;
    ip saddr {{ {own}, {witness} }} accept
    iifname != "eth0" accept
    ip saddr @cut_off drop
    counter name arrived
    {loss}
  }}
  chain send {{
    type filter hook output priority 0;
    oifname != "eth0" accept
    ip daddr {witness} accept
    ip daddr {ground} counter name ground accept
    udp dport & 1 == 0 counter name discovery accept
    counter name team
  }}
}}
"""


class Host:
    """A vehicle's computer, or without a name the ground station, which holds the bridge."""

    def __init__(self, name: str, address: str, loss: float = 0.0) -> None:
        self.name, self.address = name, address
        self.prefix = ("ip", "netns", "exec", name) if name else ()
        if name:
            shell("ip", "netns", "add", name)
            shell("ip", "link", "add", name, "type", "veth", "peer", "eth0", "netns", name)
            shell("ip", "link", "set", name, "master", "eth0", "up")
        else:
            shell("ip", "link", "add", "eth0", "type", "bridge", "mcast_snooping", "0")
        self.run("ip", "address", "add", f"{address}/24", "dev", "eth0")
        for device in ("lo", "eth0"):
            self.run("ip", "link", "set", device, "up")
        self.run("ip", "route", "add", "224.0.0.0/4", "dev", "eth0")
        drop = f"numgen random mod 1000 < {round(loss * 1000)} counter name lost drop"
        addresses = {"own": address, "ground": GROUND, "witness": WITNESS}
        self.run("nft", RULES.format(**addresses, loss=drop if loss else ""))

    def run(self, *argv: str) -> str:
        return shell(*self.prefix, *argv)

    def hear_none_of(self, others: list["Host"]) -> None:
        self.run("nft", "flush set ip radio cut_off")
        for other in others:
            self.run("nft", f"add element ip radio cut_off {{ {other.address} }}")

    def counters(self) -> dict[str, dict[str, int]]:
        entries = json.loads(self.run("nft", "--json", "list counters"))["nftables"]
        return {e["counter"]["name"]: e["counter"] for e in entries if "counter" in e}

    def kill(self) -> None:
        self.run("ip", "link", "set", "eth0", "down")
        for pid in shell("ip", "netns", "pids", self.name).split():
            os.kill(int(pid), signal.SIGKILL)


def shell(*argv: str) -> str:
    return subprocess.run(argv, check=True, stdout=subprocess.PIPE, text=True).stdout


def isolate() -> None:
    """Runs this program again in namespaces of its own, and returns there."""
    if os.geteuid() or not all(map(shutil.which, ("ip", "nft", "unshare"))):
        sys.exit("run it as root, after `apt install iproute2 nftables`")
    # Always anew: being PID 1 of a container does not make its network ours to change.
    if os.environ.get("UAV_ROUTER_ISOLATED") != "1":
        foreign = ("ROS_", "FASTRTPS_", "FASTDDS_", "RMW_")
        kept = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        environment = kept | DISCOVERY | {"UAV_ROUTER_ISOLATED": "1"}
        os.execvpe("unshare", [*ISOLATE, sys.executable, *sys.argv], environment)
    shell("mount", "-t", "tmpfs", "tmpfs", "/run")


def network(names: list[str], loss: float = 0.0) -> tuple[Host, list[Host]]:
    """The ground station, and a host of each name."""
    ground = Host("", GROUND, loss)
    return ground, [Host(name, f"{NETWORK}.{n}", loss) for n, name in enumerate(names, 1)]
