"""How long a vehicle that has fallen silent keeps its goals. It may only be out of range."""

import math

from uav_router.mission.model import Mission
from uav_router.team.messages import Heartbeat

LATE_SHARE, LATE_S = 1.25, 20.0  # overdue after this multiple of its announced time, plus LATE_S
SHORTEST_S = 10.0


def patience_s(mission: Mission, beat: Heartbeat, elapsed_s: float, helpers: int) -> float:
    """How long after its last heartbeat a silent vehicle keeps its goals.

    `helpers` is how many vehicles could share those goals.
    """
    overdue_s = LATE_SHARE * beat.due_s + LATE_S
    if mission.finish == "land":
        return 0.0  # once the others have landed where they finished, none can take over
    # When time is short, the others wait only as long as they would take to repeat its work.
    repeating_s = max(beat.due_s / max(helpers, 1), SHORTEST_S)
    if mission.objective == "time":
        return min(repeating_s, overdue_s)
    slack_s = (mission.deadline or math.inf) - elapsed_s - overdue_s
    return min(max(slack_s, repeating_s), overdue_s)


def is_worth_waiting_for(mission: Mission, beat: Heartbeat) -> bool:
    """Whether to leave its goals to a vehicle that is heard, but itself hears nobody.

    Such a vehicle sets out to fly every goal.
    """
    in_time = beat.elapsed_s + beat.due_s <= (mission.deadline or math.inf)
    return mission.objective == "energy" and in_time
