"""What a reader found in a file, before it is put on the map and its gaps are filled."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.mission.places import LONGEST_DWELL_S, HeightFrame, Side

Part = Literal["goals", "area", "obstacles"]
Datum = Literal["home", "sea"]
ALL_PARTS: frozenset[Part] = frozenset({"goals", "area", "obstacles"})


@dataclass(frozen=True, slots=True)
class Spot:
    """A point as a file gave it. `where` prints as its place in that file."""

    east: float  # metres, or longitude
    north: float  # metres, or latitude
    in_degrees: bool
    where: object


def lat_lon(lat: float, lon: float, where: object) -> Spot:
    if abs(lat) <= 90 and abs(lon) <= 180:
        return Spot(lon, lat, True, where)
    if abs(lon) <= 90 and abs(lat) <= 180:
        cause = "latitude and longitude look swapped; exchange them"
    else:
        cause = "give degrees on WGS 84, with a decimal mark, not projected metres"
    raise InputError(f"{where}: latitude {lat:.9g}, longitude {lon:.9g} is not on Earth: {cause}")


@dataclass(frozen=True, slots=True)
class Site:
    """A goal. An `id` must be unique; a `label` is numbered if it is not."""

    spot: Spot
    id: str | None = None
    label: str | None = None
    dwell: float = 0.0
    height: float | None = None
    frame: HeightFrame | None = None
    heading: float | None = None
    datum: Datum | None = (
        None  # what the heights of `frame: origin` count from, until they are placed
    )
    is_planned: bool = False  # it is from a ground station's route
    speed: float | None = None
    photo: bool = False
    line: Sequence[tuple[Spot, float | None]] = ()  # each point with its own height
    survey: Sequence[Spot] = ()
    holes: Sequence[Sequence[Spot]] = ()
    spacing: float | None = None
    angle: float | None = None
    photo_every: float | None = None
    facing: Side | None = None

    @property
    def spots(self) -> list[Spot]:
        return [*(spot for spot, _ in self.line), *self.survey] or [self.spot]


@dataclass(slots=True)
class Zone:
    """A polygon; or, with `radius_m`, all that is so near a point or a line."""

    spots: list[Spot]
    where: object
    part: Literal["area", "obstacles"] | None  # None: the file does not say
    radius_m: float | None = None
    holes: list[list[Spot]] = field(default_factory=list)
    height: float | None = None  # of an obstacle
    floor: float = 0.0  # above the ground, of a zone that begins in the air
    remarks: tuple[str, ...] = ()  # each is noted once, with the number of zones that have it
    may_be_far: bool = False  # it is from a map, which may cover far more than the mission
    is_public: bool = False  # the user did not draw it, and cannot be asked to mend it
    is_scanned: bool = False  # goals of the same file lead round it, so it comes with them
    name: str | None = None


@dataclass(frozen=True, slots=True)
class Pad:
    """A vehicle, with None for whatever the file leaves open."""

    where: object = None
    id: str | None = None
    spot: Spot | None = None
    airframe: str | None = None
    battery_wh: float | None = None
    batteries: int = 1


@dataclass
class Draft:
    file: str
    notes: list[str]
    wanted: frozenset[Part] = ALL_PARTS
    points_only: bool = False  # a plan's waypoints are goals, and the rest of its job is left out
    spacing_m: float | None = None  # makes surveys of a file that holds only polygons
    sites: list[Site] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    pads: list[Pad] = field(default_factory=list)
    home: Spot | None = None
    planned_height_m: float | None = None  # the highest waypoint of a ground station's plan
    planned_speed: float | None = None  # the highest of a plan that states one for every leg
    home_elevation_m: float | None = None  # above the sea
    # Legs of a terrain-following plan, each end with the ground's height above home.
    terrain: list[list[tuple[Spot, float]]] = field(default_factory=list)
    ground: tuple[Path, str | None, object] | None = None  # a raster, its unit, and where named
    orders: list[tuple[dict[str, Any], Place]] = field(default_factory=list)  # as the file has them
    is_public: bool = False  # the file is a public map, which may hold nothing to keep out of
    _line_points: int = 0
    _shapes: int = 0
    _corners: int = 0

    def note(self, text: str) -> None:
        self.notes.append(f"{self.file}: {text}")

    def add_site(self, site: Site) -> None:
        if not 0 <= site.dwell <= LONGEST_DWELL_S:
            raise InputError(
                f"{site.spot.where}: a dwell must be 0 to {LONGEST_DWELL_S:,} s, not {site.dwell:g}"
            )
        self.sites.append(site)
        self.check_limit(len(self.sites), limits.GOALS, "goals")
        self._line_points += len(site.line) + len(site.survey) + sum(map(len, site.holes))
        self.check_limit(self._line_points, limits.CORNERS, "points of lines and surveys")

    def add_zone(self, zone: Zone) -> None:
        if zone.radius_m is not None and not 0 < zone.radius_m <= limits.REACH_M:
            raise InputError(
                f"{zone.where}: a radius must be above 0 and at most {limits.REACH_M:,.0f} m, "
                f"not {zone.radius_m:g}"
            )
        self.zones.append(zone)
        zone.may_be_far |= zone.part != "area" and (zone.is_public or self.wanted == {"obstacles"})
        if not zone.may_be_far:
            self.count(zone)

    def count(self, zone: Zone) -> None:
        """Towards the limits. A map's zones count only once they are known to be near."""
        self._shapes += 1
        self._corners += len(zone.spots) + sum(map(len, zone.holes))
        self.check_limit(self._shapes - 1, limits.OBSTACLES, "obstacles")  # one is the area
        self.check_limit(self._corners, limits.CORNERS, "polygon corners")

    def check_limit(self, count: int, limit: int, what: str) -> None:
        if count > limit:
            raise InputError(
                f"{self.file}: more than the limit of {limit:,} {what}; split the job into "
                "smaller missions"
            )
