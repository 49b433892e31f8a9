"""The `Draft`: what a reader found in a file, still in the file's own coordinates.

A reader is given a draft, and adds goals with `add_site`, and the area and obstacles with
`add_zone`. It reports whatever it assumed or left out with `note`, and raises InputError for bad
input. `load.load_mission` then converts the positions to metres and fills in the defaults.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.mission.places import LONGEST_DWELL_S, HeightFrame, Side

Part = Literal["goals", "area", "obstacles"]  # what a mission can take from a file
Datum = Literal["home", "sea"]  # heights are above the plan's home position, or above sea level
ALL_PARTS: frozenset[Part] = frozenset({"goals", "area", "obstacles"})


@dataclass(frozen=True, slots=True)
class Spot:
    """A horizontal position as a file gave it, in metres from the origin or in degrees.

    Here and in the other classes, `where` locates the item for error messages. It is a `Place`, or
    any object that prints as something like "masts.csv, line 7".
    """

    east: float  # metres, or longitude
    north: float  # metres, or latitude
    in_degrees: bool
    where: object


def lat_lon(lat: float, lon: float, where: object) -> Spot:
    """A `Spot` from degrees on WGS 84. Raises InputError if they are out of range."""
    if abs(lat) <= 90 and abs(lon) <= 180:
        return Spot(lon, lat, True, where)
    if abs(lon) <= 90 and abs(lat) <= 180:
        cause = "latitude and longitude look swapped; exchange them"
    else:
        cause = "give degrees on WGS 84, with a decimal mark, not projected metres"
    raise InputError(f"{where}: latitude {lat:.9g}, longitude {lon:.9g} is not on Earth: {cause}")


@dataclass(frozen=True, slots=True)
class Site:
    """One goal as a file gave it: a point, a line (`line` is set) or a survey (`survey` is set).

    It becomes a `places.Goal`, and fields of the same name mean the same there.
    """

    spot: Spot  # for a line or a survey, its first point
    id: str | None = None  # a repeated id is an error
    label: str | None = None  # the name if there is no id; repeats become "mast-2" and so on
    dwell: float = 0.0  # seconds to stay at a point
    height: float | None = None  # metres above what `frame` and `datum` say
    frame: HeightFrame | None = None  # None means "ground"
    heading: float | None = None  # compass degrees
    # With `frame: origin`, what the file's heights are above. Loading converts them to heights
    # above the ground at the origin.
    datum: Datum | None = None
    is_planned: bool = False  # from a ground station's route, so its height can set `altitude`
    speed: float | None = None  # m/s
    photo: bool = False
    line: Sequence[tuple[Spot, float | None]] = ()  # each point's height, or None for `height`
    survey: Sequence[Spot] = ()  # the corners of the polygon to cover
    holes: Sequence[Sequence[Spot]] = ()
    spacing: float | None = None  # metres between the survey's lines
    angle: float | None = None  # compass bearing of the survey's lines
    photo_every: float | None = None  # metres between photos
    facing: Side | None = None

    @property
    def spots(self) -> list[Spot]:
        """The points of the line, the corners of the survey, or else the single point."""
        return [*(spot for spot, _ in self.line), *self.survey] or [self.spot]


@dataclass(slots=True)
class Zone:
    """A shape to stay in (the area) or to keep out of (an obstacle).

    Without `radius_m`, `spots` are a polygon's corners. With it, the zone is everything within that
    distance of one spot, or of the line through several.
    """

    spots: list[Spot]
    where: object
    part: Literal["area", "obstacles"] | None  # None: left for `roles.assign_roles` to decide
    radius_m: float | None = None
    holes: list[list[Spot]] = field(default_factory=list)
    height: float | None = None  # an obstacle's top, in metres above the ground
    floor: float = 0.0  # metres above the ground at which the zone begins
    # Notes for the user about a zone that `may_be_far`. Each text is given once, with the number of
    # nearby zones that have it.
    remarks: tuple[str, ...] = ()
    # `add_zone` sets this for zones from a map, which may cover far more than the mission. Loading
    # drops those that are far away (see `nearby.keep_nearby`).
    may_be_far: bool = False
    # From a public map. The user cannot be asked to correct it, so a bad outline is repaired.
    is_public: bool = False
    # The structure in a structure scan. The scan's lines lead round it, so it is an obstacle even
    # if only goals are taken from the file.
    is_scanned: bool = False
    name: str | None = None


@dataclass(frozen=True, slots=True)
class Pad:
    """One vehicle and its take-off position (`spot`). None marks what the file does not state."""

    where: object = None
    id: str | None = None
    spot: Spot | None = None
    airframe: str | None = None
    battery_wh: float | None = None
    batteries: int = 1


@dataclass
class Draft:
    """All that was read from one file. Loading sets the first five fields, a reader the rest."""

    file: str  # the path to read
    notes: list[str]  # messages for the user; add to them with `note`
    wanted: frozenset[Part] = ALL_PARTS  # fewer if a mission names the file for some parts only
    # `--points-only`: each waypoint of a plan is a plain goal, without its height, speed, heading
    # or camera commands.
    points_only: bool = False
    spacing_m: float | None = None  # if set, a file with no goals has its polygons surveyed
    sites: list[Site] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    pads: list[Pad] = field(default_factory=list)
    home: Spot | None = None  # the take-off position, if the file gives one
    planned_height_m: float | None = None  # a plan's top height, where its sites do not give it
    planned_speed: float | None = None  # a plan's top speed in m/s, if it states one for every leg
    home_elevation_m: float | None = None  # the height of `home` above sea level
    # The legs of a terrain-following plan. Each point has the ground's height above home, in m.
    terrain: list[list[tuple[Spot, float]]] = field(default_factory=list)
    # The elevation raster that a mission file names: its path, its unit, and where it is named.
    ground: tuple[Path, str | None, object] | None = None
    # The entries of `simulation.orders`, not yet parsed, each with its location in the file.
    orders: list[tuple[dict[str, Any], Place]] = field(default_factory=list)
    is_public: bool = False  # the file is a public map, so it is no error if it has no obstacles
    _line_points: int = 0
    _shapes: int = 0
    _corners: int = 0

    def note(self, text: str) -> None:
        """Tells the user of something assumed or left out. The file's name is put in front."""
        self.notes.append(f"{self.file}: {text}")

    def add_site(self, site: Site) -> None:
        """Adds a goal. Raises InputError if its dwell is out of range or a size limit is passed."""
        if not 0 <= site.dwell <= LONGEST_DWELL_S:
            raise InputError(
                f"{site.spot.where}: a dwell must be 0 to {LONGEST_DWELL_S:,} s, not {site.dwell:g}"
            )
        self.sites.append(site)
        self.check_limit(len(self.sites), limits.GOALS, "goals")
        self._line_points += len(site.line) + len(site.survey) + sum(map(len, site.holes))
        self.check_limit(self._line_points, limits.CORNERS, "points of lines and surveys")

    def add_zone(self, zone: Zone) -> None:
        """Adds a zone. Raises InputError if its radius is out of range or a limit is passed."""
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
        """Counts a zone towards the limits on obstacles and corners.

        `add_zone` calls this, except for a zone that `may_be_far`, which is counted only once it is
        known to be near the mission.
        """
        self._shapes += 1
        self._corners += len(zone.spots) + sum(map(len, zone.holes))
        self.check_limit(self._shapes - 1, limits.OBSTACLES, "obstacles")  # one shape is the area
        self.check_limit(self._corners, limits.CORNERS, "polygon corners")

    def check_limit(self, count: int, limit: int, what: str) -> None:
        if count > limit:
            raise InputError(
                f"{self.file}: more than the limit of {limit:,} {what}; split the job into "
                "smaller missions"
            )
