"""Listens to a flight and turns it into a Run. It is passive: no vehicle depends on it."""

import math
from array import array
from functools import cache
from typing import Any

import numpy as np

from uav_router.airspace.messages import Statement
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal
from uav_router.mission.work import goal_number, parts_of
from uav_router.onboard.messages import Assignment, Estimate, Event, Photo, PlannerStatus, Visit
from uav_router.report import lines, outcomes, tracks
from uav_router.report.held_air import held_air
from uav_router.report.run import GoalVisit, PhotoTaken, RouteChange, Run, RunEvent, TimedEdit
from uav_router.report.tracks import Sample


class Recorder:
    """Collects the samples and messages of a run.

    `t` is always seconds since the mission's start. Times inside messages are not trusted.
    """

    HEARS = (Visit, Photo, Event, Estimate, PlannerStatus, Assignment, Statement)

    def __init__(self, mission: Mission, source: str) -> None:
        self._mission = mission
        self._source = source
        self._goal_number = cache(lambda part: goal_number(mission, int(part)))
        self._samples = [array("d") for _ in mission.vehicles]
        self._heard: dict[type, list[tuple[float, int, Any]]] = {kind: [] for kind in self.HEARS}

    def track(self, t: float, vehicle: int, sample: Sample) -> None:
        self._samples[vehicle].fromlist([t, *sample])

    def hear(self, t: float, vehicle: int, message: object) -> None:
        """Records a message. Pass vehicle -1 for an Event of no vehicle, such as a radio fault."""
        self._heard[type(message)].append((t, vehicle, message))

    def finish(
        self,
        t: float,
        *,
        interrupted: bool = False,
        measured: bool = False,
        radio_bytes: list[int] | None = None,
        clock_at_start: float = math.nan,
    ) -> Run:
        """The run up to `t`. Recording may go on afterwards."""
        mission = self._mission
        visits, seen = self._visits()
        events, edits = self._events(), self._edits()
        whole = [
            tracks.cleaned(np.array(samples).reshape(-1, len(tracks.COLUMNS)))
            for samples in self._samples
        ]
        last_s = max([0.0, *map(tracks.rest_time_s, whole), *(visit.t for visit in visits)])
        duration_s = round(min(last_s, max(t, 0.0)), 3)
        flown = [tracks.until(track, last_s) for track in whole]
        stretches = lines.stretch_results(mission, visits)
        visits = lines.visits_of_goals(visits, stretches)
        goals = outcomes.goal_results(mission, visits, stretches, events, edits, seen, interrupted)
        goals = lines.with_shares(mission, goals, stretches)
        known = {goal.number for goal in goals}
        return Run(
            mission=mission,
            source=self._source,
            measured=measured,
            interrupted=interrupted,
            duration_s=duration_s,
            goals=goals,
            vehicles=tuple(
                outcomes.vehicle_result(
                    mission,
                    vehicle,
                    track,
                    visits,
                    events,
                    lost_s=outcomes.lost_at_s(vehicle, whole[vehicle], events),
                    interrupted=interrupted,
                    radio_bytes=int(radio_bytes[vehicle]) if radio_bytes else None,
                )
                for vehicle, track in enumerate(flown)
            ),
            visits=visits,
            events=tuple(e._replace(goals=self._goals_of(e.goals, known)) for e in events),
            edits=edits,
            routes=self._routes(known),
            tracks=flown,
            beliefs=self._beliefs(flown),
            air=held_air(self._in_order(Statement), clock_at_start, duration_s),
            stretches=stretches,
            photos=self._photos(),
        )

    def _in_order(self, kind: type) -> list[tuple[float, int, Any]]:
        """The (t, vehicle, message) of one type, by time. Times before the start become 0."""
        heard = sorted(self._heard[kind], key=lambda entry: entry[0])
        return [(round(max(float(t), 0.0), 3), int(vehicle), m) for t, vehicle, m in heard]

    def _visits(self) -> tuple[tuple[GoalVisit, ...], dict[int, Goal]]:
        visits: dict[tuple[int, int, float], GoalVisit] = {}
        seen = {}
        for t, vehicle, visit in self._in_order(Visit):
            number = int(visit.goal)
            # One message that is delivered twice is still one visit.
            visits.setdefault((vehicle, number, visit.time), GoalVisit(t, vehicle, number))
            if not 0 <= number < len(parts_of(self._mission)):
                x, y, _ = visit.position
                seen[number] = Goal(id=visit.goal_id, x=x, y=y, dwell=0)
        return tuple(visits.values()), seen

    def _photos(self) -> tuple[PhotoTaken, ...]:
        photos = {
            (vehicle, photo.time): PhotoTaken(
                t, vehicle, int(photo.goal), photo.position, photo.heading
            )
            for t, vehicle, photo in self._in_order(Photo)
            if 0 <= photo.goal < len(self._mission.goals) and math.isfinite(sum(photo.position))
        }
        return tuple(photos.values())

    def _goals_of(self, parts: tuple[int, ...], known: set[int]) -> tuple[int, ...]:
        goals = dict.fromkeys(map(self._goal_number, parts))
        return tuple(goal for goal in goals if goal in known)

    def _events(self) -> tuple[RunEvent, ...]:
        fleet = range(len(self._mission.vehicles))
        return tuple(
            RunEvent(t, vehicle if vehicle in fleet else None, event.kind, event.text, event.goals)
            for t, vehicle, event in self._in_order(Event)
        )

    def _edits(self) -> tuple[TimedEdit, ...]:
        first: dict[int, TimedEdit] = {}
        heard: dict[tuple[int, int], float] = {}
        for t, vehicle, assignment in self._in_order(Assignment):
            for edit in assignment.edits:
                first.setdefault(edit.key, TimedEdit(t, edit))
                heard.setdefault((edit.key, vehicle), t)
        fleet = range(len(self._mission.vehicles))
        return tuple(
            entry._replace(heard_s=tuple(heard.get((key, vehicle)) for vehicle in fleet))
            for key, entry in first.items()
        )

    def _routes(self, known: set[int]) -> tuple[RouteChange, ...]:
        latest: dict[int, tuple[int, ...]] = {}
        heard: dict[int, tuple[int, ...]] = {}
        changes = []
        for t, vehicle, assignment in self._in_order(Assignment):
            if assignment.route == heard.get(vehicle, ()):
                continue
            heard[vehicle], route = assignment.route, self._goals_of(assignment.route, known)
            if route != latest.get(vehicle, ()):
                latest[vehicle] = route
                changes.append(RouteChange(t, vehicle, route))
        return tuple(changes)

    def _beliefs(self, flown: list[np.ndarray]) -> list[np.ndarray]:
        winds: list[list[tuple[float, ...]]] = [[] for _ in flown]
        for t, vehicle, estimate in self._in_order(Estimate):
            winds[vehicle].append((t, *(estimate.wind if estimate.known else (math.nan,) * 2)))
        predictions: list[list[tuple[float, ...]]] = [[] for _ in flown]
        for t, vehicle, planner_status in self._in_order(PlannerStatus):
            predictions[vehicle].append((t, planner_status.predicted_j))
        return [
            np.hstack(
                [
                    tracks.held(winds[vehicle], 2, track[:, tracks.T] + 5e-4),  # t was rounded
                    tracks.held(predictions[vehicle], 1, track[:, tracks.T] + 5e-4),
                ]
            )
            for vehicle, track in enumerate(flown)
        ]
