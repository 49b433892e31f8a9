"""Which simulator flies a mission, and why."""

from uav_router.errors import InputError
from uav_router.mission.model import Mission
from uav_router.ros.simulators.installation import CHECKS, Px4Tree, check_px4, px4_tree
from uav_router.ros.simulators.weather import in_still_air, is_calm

AIRFRAMES = {"gz": "x500", "gazebo-classic": "iris", "sih": "sih"}  # best first
TITLES = {"gz": "Gazebo", "gazebo-classic": "Gazebo Classic", "sih": "PX4's SIH"}
CONTRASTS = {
    "gazebo-classic": ", not on Gazebo Harmonic",
    "sih": ", not in Gazebo",
    "builtin": ", not on PX4 and not in Gazebo",
}


def choose(requested: str, mission: Mission) -> tuple[str, str]:
    """Returns the simulator, and the reason: for `auto`, a line for each one passed over.

    A simulator that is asked for by name is never replaced: if it cannot fly the mission,
    InputError is raised.
    """
    if requested == "builtin":
        return requested, "as asked"
    if requested not in ("auto", *AIRFRAMES):
        known = ", ".join(("auto", "builtin", *AIRFRAMES))
        raise InputError(f"there is no simulator {requested!r}; choose one of {known}")
    try:
        _check_mission(mission)
        tree = check_px4()
        if requested != "auto":
            _check(requested, tree, mission)
            return requested, "as asked"
    except InputError as error:
        if requested != "auto":
            raise InputError(f"{requested} cannot fly this: {error}") from error
        return "builtin", f"not PX4, because {error}"
    passed_over = []
    for sim, title in TITLES.items():
        try:
            _check(sim, tree, mission)
        except InputError as error:
            passed_over.append(f"not {title}, because {error}")
        else:
            return sim, "\n".join(passed_over) or f"PX4 and {title} are installed"
    return "builtin", "\n".join(passed_over)


def choose_for_demo(requested: str, mission: Mission) -> tuple[str, str, bool]:
    """Like `choose`, but prefers PX4 in still air to the built-in vehicle in the demo's wind.

    The third result says whether the wind must be left out.
    """
    sim, why = choose(requested, in_still_air(mission))
    return sim, why, sim == "sih" and not px4_tree().sih_has_wind


def default_airframe(sim: str) -> str | None:
    """The simulator's own airframe, for vehicles whose mission names none; None for `builtin`."""
    return AIRFRAMES.get(sim)


def cautions(sim: str, mission: Mission) -> list[str]:
    """What the user should know before this simulator flies the mission."""
    own = AIRFRAMES.get(sim)
    others = sorted({vehicle.airframe for vehicle in mission.vehicles} - {own})
    if own is None or not others:
        return []
    return [
        f"{TITLES[sim]} flies its own vehicle, {own}, while the mission plans for "
        f"{', '.join(others)}: expect a wrong wind estimate and looser tracking. "
        f"--airframe {own} (airframe:={own}) makes them agree."
    ]


def _check_mission(mission: Mission) -> None:
    if mission.finish == "stop":
        raise InputError(
            "`finish: stop` parks vehicles in the air, which only the built-in vehicle can do; "
            "set `finish: home` or `finish: land`"
        )


def _check(sim: str, tree: Px4Tree, mission: Mission) -> None:
    CHECKS[sim](tree)
    if sim == "sih" and not is_calm(mission) and not tree.sih_has_wind:
        gusts = " and remove simulation.gusts" if mission.simulation.gusts else ""
        raise InputError(
            "the mission has wind, and SIH has none before PX4 1.18; fly it in still air with "
            f"--wind 0@0 (wind:=0@0){gusts}, or take Gazebo or a later PX4"
        )
