"""Builds the record of a flight from the messages that reached the ground.

Each vehicle stamps them with its own clock, and some are lost, late or repeated.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from uav_router.onboard.messages import (
    NODE_TIMEOUT_S,
    Event,
    FlightPhase,
    FlightState,
    Photo,
    Visit,
)
from uav_router.report.recorder import Recorder
from uav_router.report.run import Run
from uav_router.report.tracks import Sample
from uav_router.ros.ground.fleet import Fleet
from uav_router.team.goal_set import goals_in, unpacked
from uav_router.team.messages import Heartbeat

WIDTH = len(Sample._fields)
LAG_S = 1.5

TrueWind = Callable[[float], tuple[float, float]]


@dataclass
class _Life:
    """The track sent by one pilot process; a restarted pilot begins a new one.

    Its times are on the pilot's clock. Adding `offset_s` converts them to ours.
    """

    started_at: float
    # Our clock minus the pilot's. The least value seen is kept, as it has the least delay in it.
    offset_s: float = math.inf
    times: list[float] = field(default_factory=list)
    samples: list[Sequence[float]] = field(default_factory=list)


class FlightRecord:
    def __init__(self, fleet: Fleet, source: str, one_clock: bool = False) -> None:
        self._fleet, self._source, self._one_clock = fleet, source, one_clock
        self._lives: dict[int, dict[int, _Life]] = {v: {} for v in range(len(fleet.members))}
        self._played: list[tuple[float, tuple[float, float]]] = []
        self._heard: list[tuple[float, int, _Life | None, Any]] = []
        self._announced: set[object] = set()
        self._holders: dict[int, int] = {}  # by goal, the last vehicle with it on its route
        # By goal: when a heartbeat first listed it as visited, and the likely visitor.
        self._rumours: dict[int, tuple[float, int]] = {}
        self._done = 0
        self._measured: dict[int, bool] = {}

    def track(self, now: float, vehicle: int, track: Any) -> None:
        """`track` has the fields of msg/Track."""
        if not track.times or len(track.samples) != WIDTH * len(track.times):
            return
        life = self._lives[vehicle].setdefault(track.boot, _Life(track.started_at))
        life.offset_s = 0.0 if self._one_clock else min(life.offset_s, now - track.times[-1])
        self._measured[vehicle] = track.measured
        for index, time in enumerate(track.times):
            if not life.times or time > life.times[-1]:
                life.times.append(time)
                life.samples.append(track.samples[index * WIDTH : (index + 1) * WIDTH])

    def hear(self, now: float, vehicle: int, message: object) -> None:
        if isinstance(message, Heartbeat):
            self._note(now, message)
        elif isinstance(message, Visit | Photo | Event):
            # The sender repeats them all when the radio comes back after a long break.
            if (key := (vehicle, repr(message))) not in self._announced:
                self._announced.add(key)
                life = next(reversed(self._lives.get(vehicle, {}).values()), None)
                self._heard.append((now, vehicle, life, message))
        elif isinstance(message, Recorder.HEARS):
            self._heard.append((now, vehicle, None, message))

    def played(self, time: float, wind: tuple[float, float]) -> None:
        """Notes that the simulator had this wind (east, north; m/s) from `time`, on our clock."""
        self._played.append((time, wind))

    def is_caught_up(self, now: float) -> bool:
        """Whether the track of each started vehicle that is heard is within LAG_S of its state."""
        for member, lives in zip(self._fleet.members, self._lives.values(), strict=True):
            state, life = member.state, next(reversed(lives.values()), None)
            heard = member.silent_s(now, FlightState) < NODE_TIMEOUT_S
            tracked = state and heard and state.started and state.phase != FlightPhase.SILENT
            if state and tracked and not (life and state.time - life.times[-1] < LAG_S):
                return False
        return True

    def run(self, now: float, interrupted: bool, wind: TrueWind | None = None) -> Run:
        """Builds the `Run` from all that has been heard.

        Give `wind` if the tracks lack the true wind. It maps seconds since the start to the wind
        that the simulator was asked to play.
        """
        lives = [life for of_one in self._lives.values() for life in of_one.values()]
        start = min((life.started_at + life.offset_s for life in lives), default=now)
        recorder = Recorder(self._fleet.mission, self._source)
        for vehicle, of_one in self._lives.items():
            end = start
            for life in of_one.values():
                for time, sample in zip(life.times, life.samples, strict=True):
                    end = time + life.offset_s
                    if wind:
                        sample = (*sample[:-3], *self._true_wind(end, start, wind), sample[-1])
                    recorder.track(end - start, vehicle, Sample._make(sample))
            if why := self._why_lost(now, vehicle):
                recorder.hear(end - start, vehicle, Event(0.0, vehicle, "lost", why))
        for heard_at, vehicle, then, message in self._heard:
            clock = then or next(iter(self._lives.get(vehicle, {}).values()), None)
            if clock and isinstance(message, Visit | Photo | Event):
                heard_at = min(heard_at, message.time + clock.offset_s)
            recorder.hear(heard_at - start, vehicle, message)
        self._add_unheard_visits(recorder, start)
        measured = bool(self._measured) and all(self._measured.values())
        began = start if self._one_clock else math.nan
        run = recorder.finish(
            now - start, interrupted=interrupted, measured=measured, clock_at_start=began
        )
        vehicles = (
            replace(result, in_air=self._fleet.why_in_air(now, vehicle) or None)
            for vehicle, result in enumerate(run.vehicles)
        )
        return replace(run, vehicles=tuple(vehicles))

    def _true_wind(self, time: float, start: float, wanted: TrueWind) -> tuple[float, float]:
        """The wind that the simulator reported for `time`, or the `wanted` one if it gave none.

        The report is preferred because the simulator applies each change a little late.
        """
        if not self._played:
            return wanted(time - start)
        changes = bisect_right(self._played, time, key=lambda change: change[0])
        return self._played[changes - 1][1] if changes else wanted(0.0)

    def _note(self, now: float, beat: Heartbeat) -> None:
        news = unpacked(beat.done) & ~self._done
        self._done |= news
        for goal in goals_in(news):
            self._rumours[goal] = now, self._holders.get(goal, beat.sender)
        self._holders.update(dict.fromkeys(beat.route, beat.sender))

    def _add_unheard_visits(self, recorder: Recorder, start: float) -> None:
        """Records visits that are known only from heartbeats, with an inferred visitor and time.

        A vehicle may fail after its peers have learnt of a visit, but before its `Visit` message
        reaches the ground.
        """
        announced = {message.goal for *_, message in self._heard if isinstance(message, Visit)}
        for number in self._rumours.keys() & self._fleet.goals.keys() - announced:
            (at, vehicle), goal = self._rumours[number], self._fleet.goals[number]
            place = (goal.x, goal.y, math.nan)
            text = (
                f"the visit of {goal.id} is known only from heartbeats; who and when are inferred"
            )
            recorder.hear(at - start, vehicle, Visit(at, vehicle, number, goal.id, place))
            recorder.hear(at - start, vehicle, Event(at, vehicle, "record", text, (number,)))

    def _why_lost(self, now: float, vehicle: int) -> str:
        member = self._fleet.members[vehicle]
        if member.state is None:
            return "it was never heard" if self._fleet.started else ""
        if member.state.phase == FlightPhase.SILENT and member.state.started:
            return "its autopilot fell silent, or lost its position"
        if member.state.airborne and member.silent_s(now, FlightState) > NODE_TIMEOUT_S:
            return "it was last heard in the air"
        return ""
