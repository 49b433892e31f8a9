"""Plays `simulation.orders` in the built-in simulator, as an operator who reaches every vehicle."""

from collections.abc import Iterator, Sequence

from uav_router.mission.edit import Edit, EditKind, edit_for
from uav_router.mission.model import Mission
from uav_router.mission.simulation import Order
from uav_router.sim.aircraft import Aircraft

NO_ANSWER = (False, "no answer")


def give(order: Order, mission: Mission, fleet: Sequence[Aircraft]) -> Iterator[str]:
    """Carries out an order, and yields an event text for each refusal or missing answer."""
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
        else:  # try the vehicle itself first, since it too must know that it is declared down
            yield name, _submit(Edit(EditKind.DOWN, name), [aircraft, *fleet])


def _submit(edit: Edit, fleet: Sequence[Aircraft]) -> tuple[bool, str]:
    """Gives the edit to the first vehicle that answers, which passes it on to the team."""
    return next(filter(None, (aircraft.submit(edit) for aircraft in fleet)), NO_ANSWER)
