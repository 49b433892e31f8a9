"""The operator of a simulation, who plays `simulation.orders` and can reach every vehicle."""

from collections.abc import Iterator, Sequence

from uav_router.mission.edit import Edit, EditKind, edit_for
from uav_router.mission.model import Mission
from uav_router.mission.simulation import Order
from uav_router.sim.aircraft import Aircraft

NO_ANSWER = (False, "no answer")


def give(order: Order, mission: Mission, fleet: Sequence[Aircraft]) -> Iterator[str]:
    """Yields what went wrong, for the record."""
    for name, (accepted, text) in _answers(order, mission, fleet):
        if not accepted:
            yield order.failure(name, text)


def _answers(
    order: Order, mission: Mission, fleet: Sequence[Aircraft]
) -> Iterator[tuple[str, tuple[bool, str]]]:
    if edit := edit_for(order, mission):
        yield "", _submit(edit, fleet)
    for vehicle in order.vehicles([entry.id for entry in mission.vehicles]):
        name, aircraft = mission.vehicles[vehicle].id, fleet[vehicle]
        if order.name != "down":
            yield name, aircraft.order(order.name) or NO_ANSWER
        elif aircraft.body.sample().airborne and not aircraft.lost:
            yield name, (False, "it is in the air")
        else:  # through itself if it answers, since it must know too
            yield name, _submit(Edit(EditKind.DOWN, name), [aircraft, *fleet])


def _submit(edit: Edit, fleet: Sequence[Aircraft]) -> tuple[bool, str]:
    """Through the first vehicle that answers, which tells the team."""
    return next(filter(None, (aircraft.submit(edit) for aircraft in fleet)), NO_ANSWER)
