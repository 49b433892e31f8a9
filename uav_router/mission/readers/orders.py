"""Reads `simulation.orders`. Their zones and goals have the same syntax as the mission's."""

from typing import Any

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.validation import validated
from uav_router.mission.draft import Draft
from uav_router.mission.edit import edit_for, flaw_in
from uav_router.mission.goals import goal_at
from uav_router.mission.projection import Projection
from uav_router.mission.readers.mission_entries import site_of, zone_of
from uav_router.mission.simulation import Order
from uav_router.mission.zones import place_obstacles


def read_orders(draft: Draft, projection: Projection) -> tuple[Order, ...]:
    return tuple(_order(entry, place, projection) for entry, place in draft.orders)


def _order(entry: Any, place: Place, projection: Projection) -> Order:
    scratch = Draft(place.file, [])
    if isinstance(entry, dict) and "keep_out" in entry:
        scratch.add_zone(zone_of("obstacles", entry["keep_out"], place / "keep_out"))
        entry = entry | {"keep_out": place_obstacles(scratch, projection)[0][0]}
    if isinstance(entry, dict) and "add_goal" in entry:
        site = site_of(entry["add_goal"], place / "add_goal")
        scratch.add_site(site)
        if not site.id:
            raise InputError(f"{place / 'add_goal'}: an added goal needs an `id`; give it one")
        entry = entry | {"add_goal": goal_at(site, site.id, projection)}
    order = validated(Order, entry, place)
    if (edit := edit_for(order)) and (flaw := flaw_in(edit)):
        raise InputError(f"{place / order.name}: {flaw}")
    return order
