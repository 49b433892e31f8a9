"""How long a vehicle that has fallen silent keeps its goals. It may only be out of range."""

import math

from uav_router.mission.model import Mission
from uav_router.team.messages import Heartbeat

LATE_SHARE, LATE_S = 1.25, 20.0  # beyond the plan that it announced
SHORTEST_S = 10.0


def patience_s(mission: Mission, beat: Heartbeat, elapsed_s: float, helpers: int) -> float:
    """From its last heartbeat. `helpers` is how many vehicles could share its goals."""
    overdue_s = LATE_SHARE * beat.due_s + LATE_S
    if mission.finish == "land":
        return 0.0  # once the others have landed where they finished, none can take over
    # In a hurry, it is waited for as long as repeating its work would take.
    repeating_s = max(beat.due_s / max(helpers, 1), SHORTEST_S)
    if mission.objective == "time":
        return min(repeating_s, overdue_s)
    slack_s = (mission.deadline or math.inf) - elapsed_s - overdue_s
    return min(max(slack_s, repeating_s), overdue_s)


def is_worth_waiting_for(mission: Mission, beat: Heartbeat) -> bool:
    """Of a vehicle that is heard, but itself hears nobody, and so sets out to fly every goal."""
    in_time = beat.elapsed_s + beat.due_s <= (mission.deadline or math.inf)
    return mission.objective == "energy" and in_time
