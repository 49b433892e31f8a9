"""A user's program, written against this release's docs/api.md. It takes a mission and a folder."""

import sys

import uav_router.api
from uav_router import (
    InputError,
    Mission,
    Run,
    Situation,
    load_mission,
    read_run,
    simulate,
    write_run,
)

path, folder = sys.argv[1:]
assert uav_router.api.simulate is simulate

notes, ticks = [], []
mission = load_mission(
    path,
    strategy="tour",
    vehicles=2,
    airframe=None,
    wind="2@90",
    seed=1,
    default_airframe="x500",
    notes=notes,
)
assert isinstance(mission, Mission)
print(mission.goals[0].x, mission.vehicles[0].battery_wh, mission.altitude)


def all_to_the_last(situation):
    assert isinstance(situation, Situation) and situation.mission.altitude == 3
    for vehicle in situation.vehicles:
        assert len(vehicle.position) == 2 and vehicle.budget_j > 0
        assert vehicle.airborne in (True, False) and all(map(str.strip, vehicle.route))
    goals = sorted(situation.goals, key=lambda goal: (goal.x, goal.y, goal.dwell))
    return {vehicle.id: [goal.id for goal in goals] for vehicle in situation.vehicles[-1:]}


run = simulate(mission, divide=all_to_the_last, progress=lambda *tick: ticks.append(tick))
write_run(run, folder)
run = read_run(folder)
assert isinstance(run, Run) and run.mission == mission
assert min(run.energy_j, run.distance_m, run.duration_s) > 0 and len(ticks[-1]) == 3
print(run.complete, run.interrupted, run.deadline_missed, run.measured, run.repeat_visits)
print([(goal.id, goal.x, goal.y) for goal in run.goals_left if goal.reason])
print([goal.visited_by for goal in run.goals if goal.at_s])
for vehicle, track in zip(run.vehicles, run.tracks, strict=True):
    t, x, y, z, vx, vy, vz, power_w = track[0][:8]
    flew = vehicle.energy_j > 0 and vehicle.distance_m > 0 and vehicle.stayed_on_pad is None
    print(vehicle.id, vehicle.visits, flew, vehicle.lost_at_s, vehicle.battery_left > 0.25, x, y)

try:
    write_run(run, folder)
except InputError as error:
    print(isinstance(error, ValueError))
