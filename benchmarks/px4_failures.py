"""Flies failures on real PX4, as real vehicles are flown, and judges them by the ground truth.

    sudo -E python benchmarks/px4_failures.py --out runs/failures [--keys] [FAILURE ...]

Three PX4s in SIH start from stock parameters, and go through `uav-router prepare`. Each has a host
of its own, with an agent and uav.launch.py. It needs a sourced workspace, PX4_DIR, iproute2 and
nftables; --keys also needs a DDS with security. Exit status 1 if a check fails.
"""

import argparse
import shutil
import signal
import sys
import time
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely
from checks import Check, report
from hosts import Host, isolate, network
from px4_fleet import ARMED, Aircraft, Failed, Operator, T, X, Y, Z, stop, wait_until

from uav_router.mission.load import load_mission
from uav_router.mission.model import Mission
from uav_router.mission.zones import obstacle_shape
from uav_router.report.folder import read_run

MISSION = Path(__file__).with_name("missions") / "failures.yaml"
OUT_M, AIRBORNE_M = 20.0, 0.3  # the failure comes once all have flown this far east
HANDED_BACK = "takes it back"

# Each plays a failure and the operator's answer. It returns what the record must then say.


def agent(fleet: list[Aircraft], operator: Operator) -> list[str]:
    fleet[0].kill("agent")
    operator.wait_for_event("uav1: lets go")
    operator.order("land", "uav1", refused_with="PX4 cannot be told to land")
    fleet[0].start_agent()
    operator.wait_for_status(HANDED_BACK)
    operator.order("land")
    return ["agents has stopped", "lets go of the vehicle", "is ordered to land"]


def nodes(fleet: list[Aircraft], operator: Operator) -> list[str]:
    """The launch starts each of these again."""
    for aircraft, node in zip(
        fleet, ("planner", "energy_predictor", "goal_dispatcher"), strict=True
    ):
        aircraft.kill_node(node)
    operator.wait_for_event("3 of 3 goals", 150)
    return ["its dispatcher rejoins"]


def pilot(fleet: list[Aircraft], operator: Operator) -> list[str]:
    fleet[2].kill_node("pilot")
    operator.order("land", "uav3", refused_with="launch them again")
    fleet[2].running["launch"].wait()
    fleet[2].launch()
    operator.wait_for_status(HANDED_BACK)
    operator.order("land")
    return ["restarted in flight", "is ordered to land"]


def restart(fleet: list[Aircraft], operator: Operator) -> list[str]:
    fleet[1].kill("launch")
    fleet[1].launch()
    operator.wait_for_status(HANDED_BACK)
    operator.order("resume", "uav2")
    operator.wait_for_event("3 of 3 goals", 150)
    return ["restarted in flight", "resumes"]


def two_pilots(fleet: list[Aircraft], operator: Operator) -> list[str]:
    for aircraft in fleet[:2]:
        aircraft.kill_node("pilot")
    time.sleep(10)
    for aircraft in fleet[:2]:
        aircraft.running["launch"].wait()
        aircraft.launch()
    operator.wait_for_status(HANDED_BACK, times=2)
    operator.order("return")
    return ["restarted in flight", "is ordered home"]


def gnss(fleet: list[Aircraft], operator: Operator) -> list[str]:
    fleet[2].px4("param", "set", "SIM_GPS_USED", 0)
    lost_at = fleet[2].truth(1)[0]
    time.sleep(8)
    since = (rows := fleet[2].truth())[rows[:, T] >= lost_at[T]]
    off_m = np.hypot(since[:, X] - lost_at[X], since[:, Y] - lost_at[Y])
    speed, far_m = (
        off_m[10] / (since[10, T] - lost_at[T]),
        off_m[since[:, T] < lost_at[T] + 5].max(),
    )
    print(Check(None, "without GNSS", f"from {speed:.1f} m/s, {far_m:.1f} m in the first 5 s"))
    operator.order("land")
    return ["dead reckoning", "cannot trust its position", "has been disarmed"]


def battery(fleet: list[Aircraft], operator: Operator) -> list[str]:
    """One battery fails at once. Another runs down fast, which its pilot must see."""
    fleet[0].px4("failure", "battery", "off")
    for name, value in (("SIM_BAT_MIN_PCT", 0), ("SIM_BAT_DRAIN", 150)):
        fleet[1].px4("param", "set", name, value)
    operator.wait_for_event("uav1: lets go")
    operator.wait_for_status(" 0%")
    operator.order("resume", "uav1", refused_with="PX4 warns that a battery")
    operator.order("land", "uav1")
    operator.wait_for_event("uav2: has landed", 150)
    operator.order("land")
    return ["PX4 warns that a battery", "a PX4 failsafe chose"]


def geofence(fleet: list[Aircraft], operator: Operator) -> list[str]:
    """Our paths keep inside the fence that `prepare` set, so it is drawn in."""
    fleet[0].px4("param", "set", "GF_MAX_HOR_DIST", 45)
    operator.wait_for_event("uav1: lets go")
    operator.order("return")
    return ["outside PX4's geofence", "is ordered home"]


FAILURES = {
    f.__name__: f for f in (agent, nodes, pilot, restart, two_pilots, gnss, battery, geofence)
}


def prepare(fleet: list[Aircraft]) -> Check:
    statuses = []
    for aircraft in fleet:
        aircraft.boot()
        time.sleep(3)
        statuses.append((aircraft.prepare(), aircraft.prepare("--apply")))
        time.sleep(2)  # for PX4 to save them
        aircraft.power_off()
    return Check(set(statuses) == {(1, 0)}, "prepare", f"stock, then --apply: {statuses}")


def fly(name: str, fleet: list[Aircraft], operator: Operator, mission_file: Path) -> list[str]:
    for aircraft in fleet:
        for step in (aircraft.start_agent, aircraft.boot, aircraft.watch_truth, aircraft.launch):
            step()
    operator.record(mission_file)
    time.sleep(20)
    operator.wait_for_status("ready", times=len(fleet))
    operator.order("start")
    wait_until(lambda: all(a.truth(1)[0, X] > OUT_M for a in fleet), "all to be under way")
    words = FAILURES[name](fleet, operator)
    wait_until(lambda: not any(a.truth(1)[0, ARMED] for a in fleet), "all to be down", 180)
    time.sleep(4)
    return words


def judge(mission: Mission, tracks: list[np.ndarray]) -> list[Check]:
    t = np.arange(max(rows[0, T] for rows in tracks), min(rows[-1, T] for rows in tracks), 0.04)
    places = [np.column_stack([np.interp(t, r[:, T], r[:, a]) for a in (X, Y, Z)]) for r in tracks]
    apart_m = min(
        np.linalg.norm(a - b, axis=1)[np.maximum(a[:, 2], b[:, 2]) > AIRBORNE_M].min()
        for a, b in combinations(places, 2)
    )
    solids = shapely.union_all([obstacle_shape(obstacle) for obstacle in mission.obstacles])
    allowed, every = shapely.Polygon(mission.area).difference(solids), np.concatenate(places)
    is_inside = shapely.contains_xy(allowed, every[:, 0], every[:, 1]).all()
    fence_m = shapely.distance(allowed.boundary, shapely.points(every[:, :2])).min()
    are_down = not any(rows[-1, ARMED] or rows[-1, Z] > AIRBORNE_M for rows in tracks)
    return [
        Check(bool(apart_m >= mission.separation), "separation", f"{apart_m:.1f} m at the nearest"),
        Check(
            bool(is_inside and every[:, 2].max() < mission.ceiling), "fences", f"{fence_m:.1f} m"
        ),
        Check(are_down, "landed, disarmed", "all" if are_down else "not all"),
    ]


def trial(name: str, hosts: list[Host], mission_file: Path, out: Path, keys: Path | None) -> int:
    print(f"\n{name}", flush=True)
    folder = out / name
    fleet = [Aircraft(host, mission_file, n, folder, keys) for n, host in enumerate(hosts)]
    for aircraft in fleet:
        prepared = out / "prepared" / aircraft.id / "px4"
        shutil.copytree(prepared, aircraft.folder / "px4", symlinks=True, dirs_exist_ok=True)
    operator = Operator(folder, keys)
    try:
        words = fly(name, fleet, operator, mission_file)
    except Failed as error:
        return report([Check(False, "operator", str(error))])
    finally:
        stop(operator.recorder, signal.SIGINT)
        for aircraft in fleet:
            aircraft.power_off()
    run = read_run(folder / "run")
    unsaid = [text for text in words if not any(text in event.text for event in run.events)]
    unsaid += [f"that {vehicle.id} is down" for vehicle in run.vehicles if vehicle.in_air]
    return report(
        [
            Check(True, "operator", ", ".join(operator.told)),
            *judge(load_mission(mission_file), [aircraft.truth() for aircraft in fleet]),
            Check(
                not unsaid, "record", f"does not say {unsaid}" if unsaid else "says what happened"
            ),
        ]
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("failures", nargs="*", metavar="FAILURE", help=", ".join(FAILURES))
    parser.add_argument("--out", type=Path, required=True, help="a new folder")
    parser.add_argument("--keys", action="store_true", help="secure the fleet")
    parser.add_argument("--mission", type=Path, default=MISSION, help="a variant of the default")
    args = parser.parse_args()
    if args.out.exists() or set(args.failures) - set(FAILURES):
        parser.error(f"name a new folder, and failures among {', '.join(FAILURES)}")
    isolate()
    out, mission_file = args.out.resolve(), args.mission.resolve()
    out.mkdir(parents=True)
    keys = out / "keys" if args.keys else None
    if keys:
        Operator(out, None).order("keys", str(mission_file), "--out", str(keys))
    _, hosts = network([vehicle.id for vehicle in load_mission(mission_file).vehicles])
    stock = [Aircraft(h, mission_file, n, out / "prepared", keys) for n, h in enumerate(hosts)]
    if report([prepare(stock)]):
        return 1
    return max([trial(name, hosts, mission_file, out, keys) for name in args.failures or FAILURES])


if __name__ == "__main__":
    sys.exit(main())
