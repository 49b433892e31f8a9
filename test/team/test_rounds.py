import heapq
import random
from itertools import count

import pytest
from team.states import mission_of, state_of

from uav_router.mission.edit import Edit, EditKind
from uav_router.team.division import Exchange, Share
from uav_router.team.ledger import Ledger
from uav_router.team.membership import Membership
from uav_router.team.messages import Round
from uav_router.team.rounds import Rounds

MISSION = mission_of([(1, 1)], [(10 * v, 0) for v in range(4)])
FLEET = range(4)


def echo(vehicle):
    """A division whose share is what it heard in two steps."""

    def steps(number, states):
        first = yield Exchange((100 * number + vehicle,))
        yield None
        second = yield Exchange((100 * number + 10 + vehicle,))
        return Share(tuple(values[0] for values in (*first.values(), *second.values())), ())

    return steps


def play(seed, loss, deadline_s, dies_at=None):
    """One round over a radio that loses, repeats and reorders, with clocks far apart."""
    draw, order, in_flight, shares = random.Random(seed), count(), [], {}
    offsets = [draw.uniform(-1e4, 1e4) for _ in FLEET]
    rounds = [Rounds(vehicle, deadline_s, echo(vehicle)) for vehicle in FLEET]

    def send(time, messages):
        for message in messages:
            for _ in range(0 if draw.random() < loss else draw.choice((1, 1, 2))):
                heapq.heappush(in_flight, (time + draw.uniform(0, 0.5), next(order), message))

    def join(time, v):
        others = [other for other in FLEET if other != v]
        send(time, rounds[v].open(time + offsets[v], 1, state_of(MISSION, v), others))

    join(0.0, 0)
    for tick in range(int(45 * deadline_s)):
        time = tick / 10
        alive = FLEET[:3] if dies_at is not None and time >= dies_at else FLEET
        while in_flight and in_flight[0][0] <= time:
            message = heapq.heappop(in_flight)[2]
            if message.to in alive:
                if not rounds[message.to].number:
                    join(time, message.to)
                send(time, rounds[message.to].receive(message))
        for v in alive:
            send(time, rounds[v].advance(time + offsets[v], FLEET))
            if share := rounds[v].take_share():
                assert v not in shares
                shares[v] = share.route
    return shares


@pytest.mark.parametrize("seed", range(25))
def test_given_time_all_hear_the_same_at_half_loss(seed):
    everything = (100, 101, 102, 103, 110, 111, 112, 113)
    assert play(seed, loss=0.5, deadline_s=20) == dict.fromkeys(FLEET, everything)


@pytest.mark.parametrize("seed", range(25))
def test_a_vehicle_that_dies_mid_round_holds_nobody_past_the_deadlines(seed):
    shares = play(seed, loss=0.1, deadline_s=5, dies_at=seed / 12)
    for vehicle in FLEET[:3]:
        assert {100 + vehicle, 110 + vehicle} <= set(shares[vehicle])


def test_a_message_of_an_earlier_round_changes_nothing():
    early, late = Rounds(0, 3, echo(0)), Rounds(1, 3, echo(1))
    [old] = early.open(0, 1, state_of(MISSION, 0), [1])
    late.open(0, 2, state_of(MISSION, 1), [0])
    assert late.receive(old) == []
    assert list(late.states) == [1]


def test_a_peer_goes_after_three_silent_seconds_but_later_on_a_lossy_radio():
    for every, gone_by_4_s in ((1, [1]), (2, [])):
        team = Membership(0, mission_of([], [(0, 0), (0, 20)]))
        for beat in range(0, 41, every):
            team.hear(beat / 2, state_of(MISSION, 1, count=beat))
        team.hear(22.5, state_of(MISSION, 1, count=3))  # late, so no sign of life
        assert team.expire(22.9) == []
        assert team.expire(24.0) == gone_by_4_s


def test_a_one_way_link_makes_no_partner():
    team = Membership(0, mission_of([], [(0, 0), (0, 20)]))
    team.hear(0, state_of(MISSION, 1, hears=(2,), route=(0,)))
    assert (team.partners(), team.covered()) == ([], 1)


@pytest.mark.parametrize("seed", range(10))
def test_ledgers_agree_whatever_the_order_of_merging(seed):
    draw, ledgers = random.Random(seed), [Ledger(MISSION) for _ in FLEET]
    for i in range(12):
        author = draw.choice(FLEET)
        ledgers[author].write(Edit(EditKind.ADD_GOAL, f"new{i}", (i, i, 0)), author)
        source, target = draw.sample(ledgers, 2)
        target.merge(source.done | draw.getrandbits(1), source.edits)
    for target in ledgers:
        for source in draw.sample(ledgers, 4):
            target.merge(source.done, source.edits)
    assert len({(ledger.open, ledger.edits) for ledger in ledgers}) == 1
    assert len(ledgers[0].goals) == 13


def test_a_state_that_comes_during_a_long_division_does_not_change_its_team():
    mission, seen = mission_of([(1, 1)], [(0, 0), (50, 0)]), []

    def divide(number, states):
        yield None
        seen.append(list(states))
        return Share((), ())

    rounds = Rounds(0, 3.0, divide)
    rounds.open(0.0, 1, state_of(mission, 0), [])
    rounds.advance(0.0, [])
    rounds.receive(Round(0, 1, 0, False, state_of(mission, 1), ()))
    rounds.advance(0.1, [])
    assert seen == [[0]]
