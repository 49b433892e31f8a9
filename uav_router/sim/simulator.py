"""The built-in simulator: the whole team in one process, seeded, and far faster than real time."""

from collections.abc import Callable
from functools import cached_property, partial

from uav_router.mission.model import Mission
from uav_router.mission.simulation import Fault, Order
from uav_router.mission.work import parts_of
from uav_router.onboard.messages import Event
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import unreachable_goals
from uav_router.report.recorder import Recorder
from uav_router.report.run import Run
from uav_router.sim.aircraft import Aircraft
from uav_router.sim.order_player import give
from uav_router.sim.radio import Radio
from uav_router.sim.wind import wind_model
from uav_router.team.custom import Divide
from uav_router.team.goal_set import mask_of
from uav_router.team.membership import LONGEST_TIMEOUT
from uav_router.team.pace import pace_of

TICKS_A_SECOND = 10
QUIET_TICKS = 10  # the run ends once every vehicle has been settled for this many ticks
Progress = Callable[[float, int, int], None]  # called with the time in s, parts done, and all parts


def simulate(
    mission: Mission, *, divide: Divide | None = None, progress: Progress | None = None
) -> Run:
    """Flies the mission. Ctrl-C returns the run so far, marked as interrupted."""
    return Simulator(mission, divide).run(progress)


class Simulator:
    def __init__(self, mission: Mission, divide: Divide | None = None) -> None:
        self._mission, self.time = mission, 0.0
        self._recorder = Recorder(mission, "built-in simulator")
        self._wind = wind_model(mission)
        self._radio = Radio(mission, lambda vehicle: self.fleet[vehicle].body.sample()[:2])
        on_board = mission.on_board()  # one copy, so that vehicles share the maps cached for it
        self.fleet: list[Aircraft] = [
            Aircraft(mission, on_board, vehicle, divide, self._recorder, self._radio.send)
            for vehicle in range(len(mission.vehicles))
        ]
        for aircraft in self.fleet:
            aircraft.body.advance(0.0, self._wind(0.0))
        self._call_the_roll()
        self._named = dict(zip((entry.id for entry in mission.vehicles), self.fleet, strict=True))
        self._agenda: list[tuple[float, bool, Callable[[], object]]] = []
        self._awaited_until_s = 0.0  # after a fault ends, the team needs a while to notice
        for fault in mission.simulation.faults:
            self.at(fault.at, partial(self._begin, fault), awaited=False)
            if fault.until is not None:
                self.at(fault.until, partial(self._end, fault))
        for order in mission.simulation.orders:
            # Every vehicle starts in the first tick, and takes no order before that.
            self.at(max(order.at, 1e-3), partial(self._give, order), order.may_bring_work(True))
        self._last_added_s = max(
            (o.at for o in mission.simulation.orders if o.may_bring_work(False)), default=-1.0
        )

    def at(self, time: float, action: Callable[[], object], awaited: bool = True) -> None:
        """Schedules an action. If it is `awaited`, a run with goals left does not end before it."""
        self._agenda.append((time, awaited, action))
        self._agenda.sort(key=lambda entry: entry[0])

    def run(self, progress: Progress | None = None) -> Run:
        interrupted, quiet, tick, limit_s = False, 0, 0, self._time_limit_s()
        try:
            while quiet < QUIET_TICKS and not interrupted:
                self.time = tick / TICKS_A_SECOND
                self._tick(self.time)
                tick += 1
                quiet = quiet + 1 if self._is_over() else 0
                if progress and tick % TICKS_A_SECOND == 0:
                    progress(self.time, self._visited(), len(parts_of(self._mission)))
                if self.time > limit_s:
                    self._note(None, "stalled", "stopped: no battery could have lasted this long")
                    interrupted = True
        except KeyboardInterrupt:
            interrupted = True
        sent = self._radio.bytes_sent
        return self._recorder.finish(
            self.time, interrupted=interrupted, radio_bytes=sent, clock_at_start=0.0
        )

    def _call_the_roll(self) -> None:
        """Exchanges the pilots' first statements, as real vehicles do before the start."""
        faults = self._mission.simulation.faults
        absent = {fault.absent for fault in faults if not fault.at}
        present = [a for a in self.fleet if self._mission.vehicles[a.vehicle].id not in absent]
        for statement in [statement for aircraft in present for statement in aircraft.greet()]:
            for aircraft in present:
                aircraft.hear(0.0, statement)

    def _tick(self, time: float) -> None:
        while self._agenda and self._agenda[0][0] <= time:
            _, awaited, action = self._agenda.pop(0)
            action()
            if awaited:
                self._awaited_until_s = (
                    time + LONGEST_TIMEOUT * pace_of(self._mission).peer_timeout_s
                )
        for receiver, message in self._radio.arrivals(time):
            self.fleet[receiver].hear(time, message)
        wind = self._wind(time)
        for aircraft in self.fleet:
            if not aircraft.lost:
                self._recorder.track(time, aircraft.vehicle, aircraft.body.sample())
                if not aircraft.switched_off:
                    aircraft.step(time)
                aircraft.body.advance(1 / TICKS_A_SECOND, wind)

    def _is_over(self) -> bool:
        if self.time <= self._last_added_s or not all(aircraft.settled for aircraft in self.fleet):
            return False
        awaited = self.time < self._awaited_until_s or any(entry[1] for entry in self._agenda)
        return not (awaited and any(a.dispatcher.open_goals & self._reachable for a in self.fleet))

    @cached_property
    def _reachable(self) -> int:
        """A bit mask of the goals that can be reached. A run does not wait for the others."""
        return ~mask_of(unreachable_goals(self._mission))

    def _give(self, order: Order) -> None:
        for text in give(order, self._mission, self.fleet):
            self._note(None, "order", text)

    def _visited(self) -> int:
        return len(set().union(*(aircraft.dispatcher.saved.done for aircraft in self.fleet)))

    def _time_limit_s(self) -> float:
        """The simulated time at which a run is stopped as stalled.

        It is far beyond any real run.
        """
        mission = self._mission
        endurance_s = sum(
            entry.batteries * mission.battery_j(v) / Performance(mission, v).hover_w
            + (entry.batteries - 1) * mission.swap_time
            for v, entry in enumerate(mission.vehicles)
        )
        return 3 * endurance_s + 1000 + max((entry[0] for entry in self._agenda), default=0.0)

    def _begin(self, fault: Fault) -> None:
        self._radio.tune(self.time)
        if fault.lose:
            self._named[fault.lose].lost = True
            self._note(fault.lose, "lost", "is lost")
        if fault.absent and not self._named[fault.absent].body.sample().power_w:
            self._named[fault.absent].switched_off = True
            self._note(fault.absent, "fault", "is switched off")
        if fault.crash:
            self._named[fault.crash[0]].crash(fault.crash[1])
            self._note(fault.crash[0], "fault", f"its {fault.crash[1]} dies")
        if fault.drain:
            self._named[fault.drain[0]].body.lose_charge(fault.drain[1])
            self._note(fault.drain[0], "fault", f"loses {fault.drain[1]:.0%} of its battery")
        if radio := _radio_fault(fault):
            self._note(None, "fault", f"begins: {radio}")

    def _end(self, fault: Fault) -> None:
        self._radio.tune(self.time)
        if fault.absent:
            self._named[fault.absent].switched_off = False
            self._note(fault.absent, "fault", "is switched on")
        if fault.crash:
            self._named[fault.crash[0]].restart(fault.crash[1])
            self._note(fault.crash[0], "fault", f"its {fault.crash[1]} restarts")
        if radio := _radio_fault(fault):
            self._note(None, "fault", f"ends: {radio}")

    def _note(self, name: str | None, kind: str, text: str) -> None:
        vehicle = -1 if name is None else self._named[name].vehicle
        self._recorder.hear(self.time, vehicle, Event(self.time, vehicle, kind, text))


def _radio_fault(fault: Fault) -> str:
    parts = []
    if fault.split:
        parts.append("a split into " + " | ".join(", ".join(group) for group in fault.split))
    if fault.mute:
        parts.append(f"{fault.mute[1]} does not hear {fault.mute[0]}")
    if fault.loss:
        parts.append(f"{fault.loss:.0%} message loss")
    if fault.delay:
        parts.append(f"up to {fault.delay:g} s of delay")
    return "; ".join(parts)
