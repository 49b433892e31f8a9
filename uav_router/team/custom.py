"""A user's own way to divide goals, run in the same rounds as `tour`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from uav_router.errors import InputError
from uav_router.mission.model import Mission
from uav_router.mission.places import Goal, Point
from uav_router.team.division import Division, Exchange, Steps, View
from uav_router.team.proposal import Proposal, adopt


@dataclass(frozen=True)
class Member:
    """A vehicle that can take goals, as it reported itself."""

    id: str
    position: Point
    airborne: bool
    budget_j: float  # modelled energy left above its reserve
    route: tuple[str, ...]  # the ids of the goals that it holds now


@dataclass(frozen=True)
class Situation:
    mission: Mission
    vehicles: tuple[Member, ...]
    goals: tuple[Goal, ...]  # to be divided


Divide = Callable[[Situation], Mapping[str, Sequence[str]]]


def custom_division(divide: Divide) -> Division:
    """Every vehicle calls `divide`, and all adopt the answer of the first vehicle."""

    def steps(view: View) -> Steps:
        offers = yield Exchange(_propose(divide, view).values())
        return adopt(offers, view)

    return steps


def _propose(divide: Divide, view: View) -> Proposal:
    vehicles = {view.mission.vehicles[v].id: v for v in view.available}
    possible = {goal for v in view.available for goal in view.open_to(v)}
    unassigned = {view.goals[goal].id: goal for goal in view.to_divide if goal in possible}
    members = []
    for name, vehicle in vehicles.items():
        state = view.states[vehicle]
        held = tuple(view.goals[goal].id for goal in state.route if goal in possible)
        members.append(Member(name, state.position, state.airborne, state.budget_j, held))
    goals = tuple(view.goals[goal] for goal in unassigned.values())
    answer = divide(Situation(view.mission, tuple(members), goals)) if goals else {}
    routes: dict[int, tuple[int, ...]] = dict.fromkeys(view.states, ())
    for name, route in answer.items():
        if name not in vehicles:
            raise InputError(f"divide() gave goals to {name!r}; use the ids in situation.vehicles")
        try:
            numbers = [unassigned.pop(goal) for goal in route]
        except KeyError as error:
            raise InputError(
                f"divide() gave out {error} twice, or it is not in situation.goals"
            ) from None
        reachable = set(view.open_to(vehicles[name]))
        routes[vehicles[name]] = tuple(goal for goal in numbers if goal in reachable)
    given = {goal for route in routes.values() for goal in route}
    left = tuple(goal for goal in view.to_divide if goal not in given)
    return Proposal((0, 0, view.me), left, routes)
