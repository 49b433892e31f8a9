"""How often dispatchers send heartbeats and open rounds.

For a very large team or job the periods are lengthened, to limit the radio traffic.
"""

from typing import NamedTuple

from uav_router.mission.model import Mission
from uav_router.mission.work import parts_of

# Bytes a second of one vehicle's heartbeats: traffic above the first is slowed to the second.
BEARABLE_B_S, SLOWED_B_S = 50_000, 15_000


class Pace(NamedTuple):
    slowdown: float  # 1 for most missions
    heartbeat_s: float
    peer_timeout_s: float
    redivision_s: float


def pace_of(mission: Mission) -> Pace:
    tuning, fleet, parts = mission.tuning, len(mission.vehicles), len(parts_of(mission))
    # Bytes: the header and fixed fields, the peers that it hears, its route, and two goal masks.
    heartbeat_b = 310 + 4 * fleet + 4 * parts / fleet + 2 * parts / 8
    load_b_s = heartbeat_b * (fleet - 1) / tuning.heartbeat_period
    may_slow = mission.strategy == "tour" and load_b_s > BEARABLE_B_S
    slowdown = load_b_s / SLOWED_B_S if may_slow else 1.0
    periods_s = tuning.heartbeat_period, tuning.peer_timeout, mission.redivision
    return Pace(slowdown, *(slowdown * period_s for period_s in periods_s))
