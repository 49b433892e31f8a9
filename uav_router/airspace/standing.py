"""The standing grants: the air that each vehicle has by the mission alone, with no need of a radio.

Each vehicle has its own level, except where higher vehicles' columns cross it; its own columns; and
its slots in shared air. The first vehicle also has all the air under its level. A mission in which
vehicles have no levels of their own has no standing grants.
"""

from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from uav_router.airspace.columns import columns_of
from uav_router.airspace.messages import Air
from uav_router.airspace.protocol import Voters
from uav_router.airspace.timetable import Timetable
from uav_router.airspace.volumes import (
    EVER,
    TOUCH_M,
    Prisms,
    air_along,
    joined,
    prisms_of,
    spacing_of,
)
from uav_router.mission.edit import Edit, pads_after
from uav_router.mission.levels import BLEND_SHARE, why_no_own_levels
from uav_router.mission.model import ByIdentity, Mission
from uav_router.mission.places import Point, Point3

Mask = NDArray[np.bool_]
SlotsFrom = tuple[float, ...]  # by vehicle: it has released its slots that begin before this time

BELOW_ALL_M = -1e4
MOST_SLOTS = 4
NOBODY = Voters(frozenset(), False)


class Standing:
    def __init__(self, mission: Mission, pads: tuple[Point, ...]) -> None:
        self.spacing, self.columns = spacing_of(mission), columns_of(mission, pads)
        self.exists = not why_no_own_levels(mission)
        self._mission, self._blend_m = mission, BLEND_SHARE * mission.tracking_m
        self._levels = [mission.height(v) for v in range(len(pads))] if self.exists else []
        self.voters = lru_cache(maxsize=64)(self._voters)
        self._ceded_by = lru_cache(maxsize=256)(self._find_ceded)
        self._slot_air = lru_cache(maxsize=None)(self._find_slot_air)

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self._mission, self.columns)

    def on_level_of(self, vehicle: int, prisms: Prisms) -> Mask:
        """Which prisms the vehicle could meet as it cruises."""
        if not self.exists:
            return np.zeros(len(prisms.low), bool)
        level, gap_m = self._levels[vehicle], self.spacing.height_m - TOUCH_M
        reaches = (prisms.low < level + gap_m) & (prisms.high > level - gap_m)
        if reaches.any():
            reaches &= ~_upright_at(prisms, self.columns.above(vehicle))
        return reaches

    def ceded(self, vehicle: int, airs: Iterable[Air]) -> tuple[tuple[Point, ...], ...]:
        """The footprints (points and lines) of the parts of `airs` on the vehicle's level."""
        return tuple(sorted({line for air in airs for line in self._ceded_by(vehicle, air)}))

    def in_column_of(self, vehicle: int, prisms: Prisms) -> bool:
        """Whether the prisms conflict with a column that is the vehicle's at all times."""
        shafts = [self._shaft(vehicle, centre) for centre in self._own_centres(vehicle)]
        return self.spacing.meet(prisms, joined([prisms_of(air_along(s)) for s in shafts]))

    def slot_prisms(
        self, vehicle: int, start: float, end: float, slots_from: float = -EVER
    ) -> Prisms:
        """The air of the vehicle's slots between `start` and `end`.

        Slots that begin before `slots_from` have been released, and are left out.
        """
        start = max(start, slots_from)
        if vehicle not in self.timetable.users or start > end:
            return joined([])
        spans = [(start, end)]  # a long or endless span is treated as one unbroken slot
        if end - start < MOST_SLOTS * self.timetable.cycle_s:
            spans = [s for s in self.timetable.slots(vehicle, start, end) if s[0] >= slots_from]
        air = self._slot_air(vehicle)
        return joined([air._replace(start=0 * air.low + a, end=0 * air.low + b) for a, b in spans])

    def has_other_way_down(self, vehicle: int) -> bool:
        """Whether a vehicle whose pad is in shared air can land elsewhere without consent.

        It can in its spare column. Vehicle 0 needs none, since it has all the air under its level.
        """
        spares = self.columns.spares
        return vehicle in spares or (vehicle == 0 and bool(spares) and 0 in self.columns.shared)

    def can_grant(
        self,
        claimant: int,
        air: Air,
        heard: Collection[int],
        down: Collection[int],
        slots_from: SlotsFrom = (),
    ) -> bool:
        """Whether the claimant would be granted `air` if all the vehicles in `heard` consented."""
        return self.voters(claimant, air, slots_from).are_among(
            {claimant, *heard}, len(self.columns.pads), down
        )

    def _find_ceded(self, vehicle: int, air: Air) -> list[tuple[Point, ...]]:
        if not self.exists:
            return []
        prisms = prisms_of(air)
        return [
            tuple(shape.coords) for shape in prisms.footprints[self.on_level_of(vehicle, prisms)]
        ]

    def _voters(self, claimant: int, air: Air, slots_from: SlotsFrom = ()) -> Voters:
        if not self.spacing.level_m:
            return NOBODY
        if not self.exists:
            return Voters(frozenset(), True)
        prisms = prisms_of(air)
        others = (vehicle for vehicle in range(len(self._levels)) if vehicle != claimant)
        since = slots_from or (-EVER,) * len(self._levels)
        owners = frozenset(v for v in others if self._touches(v, prisms, since[v]))
        return Voters(owners, not self._is_own(claimant, prisms, since[claimant]).all())

    def _touches(self, vehicle: int, prisms: Prisms, slots_from: float) -> bool:
        if self.on_level_of(vehicle, prisms).any() or self.in_column_of(vehicle, prisms):
            return True
        if vehicle == 0:
            under = prisms.low < self._levels[0]
            if (under & ~_upright_at(prisms, self.columns.above(0))).any():
                return True
        time_s = self.spacing.time_s
        span = prisms.start.min() - time_s, prisms.end.max() + time_s
        return self.spacing.meet(prisms, self.slot_prisms(vehicle, *span, slots_from))

    def _is_own(self, vehicle: int, prisms: Prisms, slots_from: float) -> Mask:
        level, columns = self._levels[vehicle], self.columns
        not_above = prisms.high <= level + TOUCH_M
        on_level = not_above & (prisms.low >= level - TOUCH_M)
        walls = shapely.MultiPoint(columns.above(vehicle))
        # With no columns above, the distance is NaN and the comparison is false.
        in_wall = shapely.distance(prisms.footprints, walls) < columns.radius_m - self._blend_m
        own = (not_above if vehicle == 0 else on_level) & ~in_wall
        own |= not_above & _upright_at(prisms, self._own_centres(vehicle))
        if vehicle in self.timetable.users and not own.all():
            start, end = self.timetable.slot(vehicle, float(prisms.start.min()))
            in_slot = (start >= slots_from) & (prisms.start >= start) & (prisms.end <= end)
            tube = shapely.union_all(shapely.buffer(self._slot_air(vehicle).footprints, 0.01))
            along = on_level & shapely.covers(tube, prisms.footprints)
            if vehicle in columns.shared:
                along |= not_above & _upright_at(prisms, [columns.pads[vehicle]])
            own |= in_slot & along
        return own

    def _own_centres(self, vehicle: int) -> list[Point]:
        columns = self.columns
        own = [] if vehicle in columns.shared or not columns.radius_m else [columns.pads[vehicle]]
        return own + ([columns.spares[vehicle]] if vehicle in columns.spares else [])

    def _shaft(self, vehicle: int, centre: Point) -> list[Point3]:
        return [(*centre, BELOW_ALL_M), (*centre, self._levels[vehicle])]

    def _find_slot_air(self, vehicle: int) -> Prisms:
        columns, level = self.columns, self._levels[vehicle]
        passages = (way for (owner, _), way in columns.passages.items() if owner == vehicle)
        paths = [[(*point, level) for point in passage] for passage in passages]
        if vehicle in columns.shared:
            paths.append(self._shaft(vehicle, columns.pads[vehicle]))
        return joined([prisms_of(air_along(path)) for path in paths])


@lru_cache(maxsize=4)
def _standing(key: ByIdentity, pads: tuple[Point, ...]) -> Standing:
    return Standing(key.mission, pads)


def standing_of(mission: Mission, edits: Iterable[Edit] = ()) -> Standing:
    return _standing(ByIdentity(mission), pads_after(mission, edits))


def _upright_at(prisms: Prisms, centres: list[Point]) -> Mask:
    """Which prisms are vertical lines over one of the centres."""
    upright = shapely.get_type_id(prisms.footprints) == shapely.GeometryType.POINT
    return upright & shapely.dwithin(prisms.footprints, shapely.MultiPoint(centres), 0.01)
