"""Reads our own mission format, in YAML or JSON, and the other files that a mission names."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from uav_router.errors import InputError, named_in
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.files.schema import Strict
from uav_router.files.validation import refuse_newer, validated
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft, Pad, Part
from uav_router.mission.model import Mission
from uav_router.mission.places import CLOSEST_M, HIGHEST_M
from uav_router.mission.readers.detect import read_into
from uav_router.mission.readers.mission_entries import (
    VehicleEntry,
    keyed,
    site_of,
    spot_of,
    zone_of,
)

_PARTS: tuple[Part, ...] = ("goals", "area", "obstacles")


class _OtherFile(Strict):
    file: str = Field(min_length=1)
    dwell: float | None = None
    height: float | None = Field(default=None, gt=0, le=HIGHEST_M)
    spacing: float | None = Field(default=None, ge=CLOSEST_M)
    photo_every: float | None = Field(default=None, ge=CLOSEST_M)


class _GroundFile(Strict):
    file: str = Field(min_length=1)
    unit: Literal["m", "ft", "us-ft"] | None = None


def read_mission_file(document: dict[str, Any], place: Place, draft: Draft) -> Mission:
    """Fills the draft, and returns the settings: a `Mission` with no goals, shapes or vehicles."""
    refuse_newer(document, place)
    empty = [key for key in Mission.model_fields if document.get(key, "") is None]
    document = {key: value for key, value in document.items() if key not in empty}
    if empty:
        draft.note(f"left empty, so the default applies: {', '.join(empty)}")
    rest = {key: value for key, value in document.items() if key not in _PARTS}
    if isinstance(origin := rest.get("origin"), dict) and set(origin) == {"lat", "lon"}:
        spot = spot_of(origin, place / "origin")
        rest["origin"] = {"lat": spot.north, "lon": spot.east}
    _set_aside_ground(rest, place / "ground", draft)
    _set_aside_orders(rest, place / "simulation" / "orders", draft)
    settings = validated(Mission, rest | {"goals": [], "vehicles": []}, place)
    entries = [(part, *entry) for part in _PARTS for entry in _entries(document, part, place)]
    others = _read_other_files(entries, draft)
    for part, entry, where in entries:
        if isinstance(entry, _OtherFile):
            _take(part, others[entry.file], entry, where, draft)
        elif part == "goals":
            draft.add_site(site_of(entry, where))
        else:
            draft.add_zone(zone_of(part, entry, where))
    draft.pads = _pads(document.get("vehicles"), place / "vehicles", draft)
    return settings


def _set_aside_ground(keys: dict[str, Any], place: Place, draft: Draft) -> None:
    """Moves a raster's name from `keys` to the draft, to be read once the area is known.

    The ground of a stored mission, which holds the heights itself, stays in `keys`.
    """
    ground = keys.get("ground")
    if ground is None or (isinstance(ground, dict) and "heights" in ground):
        return
    entry = validated(_GroundFile, {"file": ground} if isinstance(ground, str) else ground, place)
    draft.ground = beside(draft.file, entry.file), entry.unit, place
    del keys["ground"]


def _set_aside_orders(keys: dict[str, Any], place: Place, draft: Draft) -> None:
    """Moves `simulation.orders` from `keys` to the draft, to be read once the origin is known.

    Their positions may be in degrees.
    """
    world = keys.get("simulation")
    if isinstance(world, dict) and isinstance(orders := world.get("orders"), list):
        draft.orders = [(order, place / index) for index, order in enumerate(orders)]
        keys["simulation"] = world | {"orders": []}


def _entries(document: dict[str, Any], part: Part, place: Place) -> Iterator[tuple[Any, Place]]:
    if part not in document:
        return
    value, place = document[part], place / part
    found = [(value, place)]
    if isinstance(value, list) and part != "area":
        limit = limits.GOALS if part == "goals" else limits.OBSTACLES
        if len(value) > limit:
            raise InputError(f"{place}: more than the limit of {limit:,} {part}; split the job")
        found = [(entry, place / index) for index, entry in enumerate(value)]
    for entry, where in found:
        if isinstance(entry, str):
            if not Path(entry).suffix:
                raise InputError(f"{where}: {quoted(entry)} is not a position or a file's name")
            entry = {"file": entry}
        is_file = isinstance(entry, dict) and "file" in entry
        yield validated(_OtherFile, entry, where) if is_file else entry, where


def _read_other_files(entries: list[tuple[Part, Any, Place]], draft: Draft) -> dict[str, Draft]:
    """Reads each file that the mission names into its own draft, and returns them by name.

    A file that is named several times is read once, for all the parts that are wanted from it.
    """
    others: dict[str, Draft] = {}
    named = [(part, e.file, where) for part, e, where in entries if isinstance(e, _OtherFile)]
    wanted: dict[str, set[Part]] = {}
    for part, name, _ in named:
        wanted.setdefault(name, set()).add(part)
    goals = 0
    for _, name, where in named:
        if name in others:
            continue
        other = Draft(str(beside(draft.file, name)), draft.notes, frozenset(wanted[name]))
        spacings = (
            e.spacing for _, e, _ in entries if isinstance(e, _OtherFile) and e.file == name
        )
        other.points_only = draft.points_only
        if "goals" in other.wanted:
            other.spacing_m = draft.spacing_m or next(filter(None, spacings), None)
        with named_in(where):
            if read_into(other):
                raise InputError(f"{other.file} is a mission itself; copy that part from it")
        draft.check_limit(goals := goals + len(other.sites), limits.GOALS, "goals")
        if "obstacles" not in other.wanted and (
            public := [z for z in other.zones if z.is_public or z.is_scanned]
        ):
            other.note(f"kept out of too: its {counted(len(public), 'zone')}")
            other.zones = [zone for zone in other.zones if not (zone.is_public or zone.is_scanned)]
            for zone in public:
                draft.add_zone(zone)
        for part in _PARTS:
            count = (
                len(other.sites) if part == "goals" else sum(z.part == part for z in other.zones)
            )
            if count and part not in other.wanted:
                what = {"goals": "point", "area": "keep-in shape", "obstacles": "keep-out shape"}
                other.note(f"not taken: {counted(count, what[part])}. Name it under `{part}` too")
        others[name] = other
    return others


def beside(mission_file: str, name: str) -> Path:
    """Resolves a path relative to the mission file that names it. Backslashes and `~/` work too."""
    name = name.replace("\\", "/")
    return Path(mission_file).parent / (Path.home() / name[2:] if name.startswith("~/") else name)


def _take(part: Part, other: Draft, entry: _OtherFile, where: Place, draft: Draft) -> None:
    """Copies one part of another file's draft into the mission's, with the entry's options."""
    zones = [zone for zone in other.zones if zone.part == part]
    if not (other.sites if part == "goals" else zones):
        is_shared = len(other.wanted) > 1 and not other.file.endswith(".csv")
        if part == "obstacles" and (is_shared or other.is_public):
            other.note("it holds no obstacles")
            return
        remedy = f"name another file, or remove it from `{part}`"
        if part == "obstacles" and other.sites:
            remedy = "a point needs a radius to be one"
        elif part == "goals" and other.zones:
            remedy = "to survey its polygons, add `spacing`"
        raise InputError(f"{where}: {other.file} holds no {part}; {remedy}")
    if part == "goals":
        for site in other.sites:
            changes: dict[str, Any] = {"height": site.height or entry.height or site.height}
            if site.line or site.survey:
                changes["photo_every"] = entry.photo_every or site.photo_every
            else:
                changes["dwell"] = site.dwell or entry.dwell or 0.0
            draft.add_site(replace(site, **changes))
        draft.terrain += other.terrain
        draft.planned_speed = min(
            filter(None, (draft.planned_speed, other.planned_speed)), default=None
        )
        draft.home_elevation_m = draft.home_elevation_m if draft.home else other.home_elevation_m
        draft.home = draft.home or other.home
        draft.planned_height_m = (
            max(draft.planned_height_m or 0, other.planned_height_m or 0) or None
        )
    elif keys := [k for k in ("dwell", "spacing", "photo_every") if getattr(entry, k) is not None]:
        raise InputError(f"{where / keys[0]}: only goals have a {keys[0]}; remove it")
    elif entry.height and part == "area":
        raise InputError(f"{where / 'height'}: the area has no height; use `ceiling`")
    for zone in zones:
        draft.add_zone(replace(zone, height=zone.height or entry.height))


def _pads(vehicles: Any, place: Place, draft: Draft) -> list[Pad]:
    if vehicles is None:
        return []
    count = len(vehicles) if isinstance(vehicles, list) else vehicles
    if type(count) is not int or count < 1:
        raise InputError(
            f"{place}: expected a list of vehicles or their number, found {quoted(vehicles)}"
        )
    draft.check_limit(count, limits.VEHICLES, "vehicles")
    pads = []
    for index, entry in enumerate(vehicles if isinstance(vehicles, list) else [{}] * count):
        where = place / index
        vehicle = validated(VehicleEntry, keyed(entry, where), where)
        spot = vehicle.spot(where) if vehicle.given() else None
        pads.append(
            Pad(where, vehicle.id, spot, vehicle.airframe, vehicle.battery_wh, vehicle.batteries)
        )
    return pads
