"""Searches every state that the airspace protocol can reach in some small teams.

The vehicles run the product's own `Airspace`. The radio keeps every message that was ever sent, and
may deliver any of them at any time, again, or never. That covers loss, delay, duplication and
splits. Any vehicle may restart from its record at any time.
"""

import sys
import time
from collections import deque
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import NamedTuple

from uav_router.airspace.messages import Consent, Stage, Statement
from uav_router.airspace.protocol import Airspace, Record, Voters

LIFE = 1000  # more than the versions that one life uses
# Volumes are numbers, and conflict with themselves and their neighbours.
WEST, MIDDLE, EAST = 0.0, 1.0, 2.0


@dataclass(frozen=True)
class Scenario:
    wishes: tuple[tuple[float, ...], ...]  # what each vehicle claims, one after another
    standing: float | None = None  # the first vehicle's by the mission
    forgetful: int | None = None  # loses its record once, at any time
    doomed: int | None = None  # stops at any time, and is then declared down to each in turn
    queues: bool = True  # otherwise all take each other for quiet
    # Safeguards, to show that the search notices their absence.
    needs_majority: bool = True
    saves_consent: bool = True
    relearns: bool = True


class Result(NamedTuple):
    states: int
    fault: str  # empty if there is none
    steps: list[str]  # that lead to it


class Vehicle(NamedTuple):
    record: Record
    votes: frozenset
    ticket: int
    made: int  # how many of its wishes it has claimed
    knows_down: bool = False
    stopped: bool = False


class _Rules(NamedTuple):
    scenario: Scenario
    vehicle: int

    def conflict(self, one, other):
        return abs(one[0] - other[0]) <= 1

    def voters(self, air):
        standing = self.scenario.standing
        if self.vehicle == 0 and air[0] == standing:
            return Voters(frozenset(), False)
        touches = self.vehicle != 0 and standing is not None and self.conflict(air, (standing,))
        return Voters(frozenset([0] if touches else []), self.scenario.needs_majority)

    def yields(self, air):
        return True


class Search:
    """Vehicles' states and messages are numbered, so that each step is worked out only once."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._fleet = scenario, range(len(scenario.wishes))
        self._things: list = []
        self._numbers: dict = {}
        self._step, self._own_steps = cache(self._find_step), cache(self._find_own_steps)
        self._says, self._held = cache(self._find_says), cache(self._find_held)
        self._matters = cache(self._find_matters)

    def run(self) -> Result:
        start = tuple(self._number(self._at_start(vehicle)) for vehicle in self._fleet)
        first = start, frozenset()
        came_from, queue = {first: None}, deque([first])
        while queue:
            state = queue.popleft()
            moves = list(self._moves(*state))
            if fault := self._fault(state[0], moves):
                return Result(len(came_from), fault, self._story(came_from, state))
            for vehicle, event, changed in moves:
                onward = self._after(state, vehicle, changed)
                if onward not in came_from:
                    came_from[onward] = state, vehicle, event
                    queue.append(onward)
        return Result(len(came_from), "", [])

    def _moves(self, vehicles, radio):
        doomed = self._scenario.doomed
        has_stopped = doomed is not None and self._things[vehicles[doomed]].stopped
        for vehicle, number in enumerate(vehicles):
            events = [*self._own_steps(vehicle, number), *(["down"] if has_stopped else [])]
            for event in (*events, *(message for to, message in radio if to == vehicle)):
                if (changed := self._step(vehicle, number, event)) != number:
                    yield vehicle, event, changed

    def _after(self, state, vehicle, changed):
        vehicles = (*state[0][:vehicle], changed, *state[0][vehicle + 1 :])
        radio = state[1] | self._says(vehicle, changed)
        return vehicles, frozenset(m for m in radio if self._matters(*m, vehicles[m[0]]))

    def _fault(self, vehicles, moves) -> str:
        held = [(v, air) for v, number in enumerate(vehicles) for air in self._held(number)]
        for (one, air), (other, other_air) in combinations(held, 2):
            if one != other and abs(air - other_air) <= 1:
                return f"vehicles {one} and {other} hold conflicting air"
        # Every change but a restart uses up a wish or a version, and the search ends, so no run
        # goes on for ever. A claim could then only starve in a state where nothing can happen.
        stuck = all(event in ("restart", "forget", "stop") for _, event, _ in moves)
        states = [self._things[number] for number in vehicles]
        waiting = any(state.record.claims and not state.stopped for state in states)
        return "a claim starves" if stuck and waiting and self._scenario.queues else ""

    def _at_start(self, vehicle: int) -> Vehicle:
        size = len(self._fleet)
        greetings = [Statement(0, v, LIFE, LIFE, False, (LIFE,) * size, ()) for v in self._fleet]
        peers = tuple(None if v == vehicle else greetings[v] for v in self._fleet)
        return Vehicle(Record(LIFE, LIFE, frozenset(), (), peers, frozenset()), frozenset(), 0, 0)

    def _machine(self, vehicle: int, state: Vehicle) -> Airspace:
        machine = Airspace(0, vehicle, _Rules(self._scenario, vehicle), state.record)
        machine._votes, machine._ticket = dict(state.votes), max(state.ticket, machine._ticket)
        machine.down = [self._scenario.doomed] if state.knows_down else []
        machine.quiet = [] if self._scenario.queues else self._fleet
        return machine

    def _find_own_steps(self, vehicle: int, number: int) -> list[str]:
        state, scenario = self._things[number], self._scenario
        steps = ["restart", *(["release"] if self._held(number) else [])]
        if not state.record.claims and state.made < len(scenario.wishes[vehicle]):
            steps.append("ask")
        steps += ["forget"] if vehicle == scenario.forgetful and state.record.life == LIFE else []
        return steps + (["stop"] if vehicle == scenario.doomed else [])

    def _find_step(self, vehicle: int, number: int, event) -> int:
        state, scenario = self._things[number], self._scenario
        if state.stopped or event == "stop":
            return self._number(state._replace(stopped=True))
        if event == "restart":
            kept = state.record.consents if scenario.saves_consent else frozenset()
            state = state._replace(
                record=replace(state.record, consents=kept), votes=frozenset(), ticket=0
            )
        elif event == "forget":
            blank = Record.blank(vehicle, len(self._fleet), 2 * LIFE, scenario.relearns)
            state = Vehicle(blank, frozenset(), 0, state.made)
        machine = self._machine(
            vehicle, state := state._replace(knows_down=state.knows_down or event == "down")
        )
        if event == "ask":
            machine.ask((scenario.wishes[vehicle][state.made],), until=1.0)
        elif event == "release":
            machine.release(state.record.claims[0].ticket)
        elif isinstance(event, int):
            message = self._things[event]
            (machine.hear if isinstance(message, Statement) else machine.count)(message)
        # One that has forgotten a consent may hear another claim before it reviews the old one.
        if event != "restart" or scenario.saves_consent:
            for _ in range(2):
                machine.review()
        made = state.made + (event == "ask")
        ticket = machine._ticket if made < len(scenario.wishes[vehicle]) else 0
        votes = frozenset(machine._votes.items())
        return self._number(Vehicle(machine.record, votes, ticket, made, state.knows_down))

    def _find_says(self, vehicle: int, number: int) -> frozenset:
        machine = self._machine(vehicle, self._things[number])
        others = [other for other in self._fleet if other != vehicle]
        said = [(other, replace(machine.statement(), wants_news=False)) for other in others]
        said += [
            (other, consent) for other in others if (consent := machine.consent_to(other, 0.0))
        ]
        return frozenset((to, self._number(message)) for to, message in said)

    def _find_matters(self, vehicle: int, message: int, number: int) -> bool:
        """False once a message can never again change the vehicle, which keeps the search small."""
        state, sent = self._things[number], self._things[message]
        if state.stopped:
            return False
        if isinstance(sent, Consent):
            asking = {claim.serial for claim in state.record.claims if claim.stage == Stage.ASKING}
            return bool(asking & set(sent.serials))
        known = state.record.peers[sent.sender]
        may_forget = vehicle == self._scenario.forgetful and state.record.life == LIFE
        informs = sent.sender in state.record.uninformed_by
        return (
            may_forget
            or known is None
            or sent.version > known.version
            or (informs and sent.version == known.version)
        )

    def _find_held(self, number: int) -> list[float]:
        state = self._things[number]
        claims = () if state.stopped else state.record.claims
        return [claim.air[0] for claim in claims if claim.stage == Stage.HELD]

    def _number(self, thing) -> int:
        if thing not in self._numbers:
            self._numbers[thing] = len(self._things)
            self._things.append(thing)
        return self._numbers[thing]

    def _story(self, came_from, state) -> list[str]:
        steps = []
        while came_from[state]:
            state, vehicle, event = came_from[state]
            if isinstance(event, int):
                sent = self._things[event]
                event = f"hears a {type(sent).__name__.lower()} of {sent.sender}"
            steps.append(f"{vehicle}: {event}")
        return steps[::-1]


ALL_THREE = ((MIDDLE,), (MIDDLE,), (MIDDLE,))
RIVALS = ((MIDDLE,), (), (MIDDLE,))
SOUND = {
    "three claims on one volume": Scenario(ALL_THREE),
    "the same, with no queue": Scenario(ALL_THREE, queues=False),
    "three volumes in a row": Scenario(((WEST,), (MIDDLE,), (EAST,))),
    "a standing grant": Scenario(((WEST,), (MIDDLE,), (EAST,)), standing=WEST),
    "one that claims again and again": Scenario(((MIDDLE,) * 3, (), (MIDDLE,))),
    "the voter loses its record": Scenario(RIVALS, forgetful=1),
    "a claimant loses its record": Scenario(RIVALS, forgetful=2),
    "a claimant is declared down": Scenario(RIVALS, doomed=2),
    "the voter is declared down": Scenario(RIVALS, doomed=1),
    "two vehicles": Scenario(((MIDDLE, WEST), (MIDDLE, EAST))),
    "four vehicles": Scenario(((), (MIDDLE,), (), (MIDDLE,))),
}
BROKEN = {
    "without the majority rule": Scenario(RIVALS, needs_majority=False),
    "without saving consent": Scenario(RIVALS, saves_consent=False),
    "without relearning a lost record": Scenario(RIVALS, forgetful=1, relearns=False),
}

if __name__ == "__main__":
    as_expected = True
    for name, scenario in (BROKEN | SOUND).items():
        began, (states, fault, steps) = time.process_time(), Search(scenario).run()
        seconds = time.process_time() - began
        print(f"{name}: {fault or 'no fault'}; {states:,} states in {seconds:.0f} s", flush=True)
        print(*(f"    {step}\n" for step in steps), sep="", end="")
        as_expected &= bool(fault) == (name in BROKEN)
    sys.exit(not as_expected)
