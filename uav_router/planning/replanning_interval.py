"""The paper's risk that another goal becomes the cheapest, and the replanning interval it sets."""

from collections.abc import Sequence

from uav_router.mission.tuning import Tuning


def highest_risk(chosen: int, worst_j: Sequence[float], best_j: Sequence[float]) -> float:
    """The highest risk that a change of wind makes another goal cheaper than the chosen one.

    It is 0 if there is no other goal, or if the chosen one is cheapest in any wind.
    """
    risk = 0.0
    for rival in range(len(worst_j)):
        overlap, span = worst_j[chosen] - best_j[rival], worst_j[rival] - best_j[chosen]
        if rival != chosen and overlap > 0:
            risk = max(risk, overlap / span if span > 0 else 1.0)
    return risk


def replanning_interval_s(risk: float, tuning: Tuning) -> float:
    if risk <= 0:
        return tuning.longest_interval
    return min(tuning.alpha * (1 + tuning.beta / risk), tuning.longest_interval)
