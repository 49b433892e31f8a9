"""summary.json: all of a run but its mission, tracks and photos. Vehicles and goals go by id."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
from pydantic import BaseModel, TypeAdapter

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.report.flights import flights_of
from uav_router.report.run import (
    GoalResult,
    GoalVisit,
    HeldAir,
    RouteChange,
    Run,
    RunEvent,
    StretchResult,
    TimedEdit,
    VehicleResult,
)

FORMAT = 1


def summary(run: Run) -> dict[str, Any]:
    vehicle_ids = [vehicle.id for vehicle in run.vehicles]
    goal_ids = {goal.number: goal.id for goal in run.goals}
    return {
        "format": FORMAT,
        "complete": run.complete,
        "interrupted": run.interrupted,
        "flown_by": run.source,
        "strategy": run.mission.strategy,
        "energy_j": round(run.energy_j, 3),
        "energy_source": "measured" if run.measured else "modelled",
        "distance_m": round(run.distance_m, 3),
        "duration_s": run.duration_s,
        "deadline_s": run.mission.deadline,
        "deadline_missed": run.deadline_missed,
        "repeat_visits": run.repeat_visits,
        "vehicles": [_set_fields(vehicle) for vehicle in run.vehicles],
        "goals": [_set_fields(goal) for goal in run.goals],
        "events": [
            {
                "at_s": t,
                "vehicle": None if vehicle is None else vehicle_ids[vehicle],
                "kind": kind,
                "text": text,
                "goals": [goal_ids[goal] for goal in goals],
            }
            for t, vehicle, kind, text, goals in run.events
        ],
        "edits": [
            {
                "at_s": t,
                "vehicle": vehicle_ids[edit.author],
                "kind": EditKind(edit.kind).name.lower(),
                "name": edit.name,
                "values": [float(value) for value in edit.values],
                "key": edit.key,
                "heard_at_s": {
                    name: at
                    for name, at in zip(vehicle_ids, heard_s, strict=False)
                    if at is not None
                },
            }
            for t, edit, heard_s in run.edits
        ],
        "visits": [
            {"at_s": t, "vehicle": vehicle_ids[vehicle], "goal": goal_ids[goal]}
            for t, vehicle, goal in run.visits
        ],
        "routes": [
            {"at_s": t, "vehicle": vehicle_ids[vehicle], "goals": [goal_ids[g] for g in route]}
            for t, vehicle, route in run.routes
        ],
        "air": [
            {
                "at_s": since_s,
                "until_s": until_s,
                "vehicle": vehicle_ids[vehicle],
                "forced": forced,
                "path": path,
            }
            for since_s, until_s, vehicle, forced, path in run.air
        ],
        "stretches": [
            {
                "goal": goal_ids[goal],
                "number": number,
                "line": line,
                "vehicle": None if vehicle is None else vehicle_ids[vehicle],
                "at_s": t,
            }
            for goal, number, line, vehicle, t in run.stretches
        ],
        "flights": [
            {**flight._asdict(), "vehicle": vehicle_ids[flight.vehicle]}
            for flight in flights_of(run)
        ],
    }


def _set_fields(result: GoalResult | VehicleResult) -> dict[str, Any]:
    return {key: value for key, value in asdict(result).items() if value is not None}


def summary_json(run: Run) -> str:
    """The summary as JSON, with a line per goal, vehicle and event so that it can be searched."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def block(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {line(row)}" for row in value) + "\n  ]"
        return line(value)

    fields = (f"  {line(key)}: {block(value)}" for key, value in summary(run).items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


class _Header(BaseModel):
    flown_by: str
    energy_source: str
    interrupted: bool
    duration_s: float


def run_from_summary(
    stored: dict[str, Any], mission: Mission, tracks: list[np.ndarray], beliefs: list[np.ndarray]
) -> Run:
    """Raises KeyError, TypeError or ValueError if the summary is damaged or another mission's."""
    header = _Header.model_validate(stored)
    goals = TypeAdapter(tuple[GoalResult, ...]).validate_python(stored["goals"])
    vehicles = TypeAdapter(tuple[VehicleResult, ...]).validate_python(stored["vehicles"])
    index = {vehicle.id: i for i, vehicle in enumerate(mission.vehicles)}
    if [vehicle.id for vehicle in vehicles] != list(index):
        raise ValueError("its vehicles are not those of the mission")
    number = {goal.id: goal.number for goal in goals}

    def numbers(row: dict[str, Any]) -> tuple[int, ...]:
        return tuple(number[goal] for goal in row["goals"])

    def edit(row: dict[str, Any]) -> TimedEdit:
        kind, values = EditKind[str(row["kind"]).upper()], tuple(map(float, row["values"]))
        made = Edit(kind, row["name"], values, row["key"], index[row["vehicle"]])
        heard = dict(row.get("heard_at_s", {}))
        return TimedEdit(float(row["at_s"]), made, tuple(map(heard.get, index)) if heard else ())

    def air(row: dict[str, Any]) -> HeldAir:
        path = tuple((float(x), float(y), float(level)) for x, y, level in row["path"])
        span = float(row["at_s"]), float(row["until_s"])
        return HeldAir(*span, index[row["vehicle"]], bool(row["forced"]), path)

    def stretch(row: dict[str, Any]) -> StretchResult:
        line = tuple((float(x), float(y), float(height)) for x, y, height in row["line"])
        flown = (None, None) if row["at_s"] is None else (index[row["vehicle"]], float(row["at_s"]))
        return StretchResult(number[row["goal"]], int(row["number"]), line, *flown)

    return Run(
        mission=mission,
        source=header.flown_by,
        measured=header.energy_source == "measured",
        interrupted=header.interrupted,
        duration_s=header.duration_s,
        goals=goals,
        vehicles=vehicles,
        visits=tuple(
            GoalVisit(float(row["at_s"]), index[row["vehicle"]], number[row["goal"]])
            for row in stored["visits"]
        ),
        events=tuple(
            RunEvent(
                float(row["at_s"]),
                None if row["vehicle"] is None else index[row["vehicle"]],
                row["kind"],
                row["text"],
                numbers(row),
            )
            for row in stored["events"]
        ),
        edits=tuple(map(edit, stored["edits"])),
        routes=tuple(
            RouteChange(float(row["at_s"]), index[row["vehicle"]], numbers(row))
            for row in stored["routes"]
        ),
        tracks=tracks,
        beliefs=beliefs,
        air=tuple(map(air, stored.get("air", ()))),
        stretches=tuple(map(stretch, stored.get("stretches", ()))),
    )
