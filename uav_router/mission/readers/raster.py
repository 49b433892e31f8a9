"""The ground from an elevation raster: GeoTIFF, SRTM `.hgt` or ESRI `.asc`, in any CRS."""

import math
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
import shapely
from numpy.typing import NDArray
from rasterio.errors import RasterioError
from rasterio.windows import Window
from scipy import ndimage

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.text import check_is_file, has_byte_order_mark, read_text
from uav_router.mission.frame import Frame
from uav_router.mission.ground import Ground, packed
from uav_router.mission.model import Origin
from uav_router.mission.places import Point
from uav_router.mission.readers.raster_units import metres_per_unit

Array = NDArray[np.float64]

# The driver is always named, since other formats that GDAL would try may fetch from a network.
DRIVERS = {".hgt": "SRTMHGT", ".asc": "AAIGrid"}
LOWEST_M, HIGHEST_M = -500.0, 9000.0  # elevations on land; a value outside them means no data
STRIP_CELLS = 4_000_000


def read_ground(
    path: Path, unit: str | None, origin: Origin, area: tuple[Point, ...], notes: list[str]
) -> Ground:
    """Reads only the cells under the area. `unit` overrides what the file says of its heights."""
    check_is_file(path)
    driver = DRIVERS.get(path.suffix.lower(), "GTiff")
    try:
        with warnings.catch_warnings(), _as_gdal_reads_it(path) as plain:
            warnings.simplefilter("ignore")  # of a missing CRS, which is refused below
            with rasterio.open(plain.resolve(), driver=driver) as file:
                return _Raster(file, path, unit, Frame(origin), notes).under(area)
    except (RasterioError, pyproj.exceptions.ProjError) as error:
        raise InputError(
            f"{path}: cannot be read as ground ({error.__cause__ or error}). Give a whole GeoTIFF, "
            "an ESRI .asc, or an SRTM .hgt under its original name, such as N46E007.hgt"
        ) from None


@contextmanager
def _as_gdal_reads_it(path: Path) -> Iterator[Path]:
    """Yields a path that GDAL can read: the file itself, or a temporary copy.

    GDAL refuses an `.asc` that an editor has saved with a byte-order mark, so the copy has none.
    """
    if path.suffix.lower() != ".asc" or not has_byte_order_mark(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        for part in (path, path.with_suffix(".prj"), path.with_suffix(".PRJ")):
            if part.is_file():
                (Path(folder) / part.name).write_text(read_text(part), encoding="utf-8")
        yield Path(folder) / path.name


class _Raster:
    """An open raster file. Column and row coordinates are whole numbers at the cells' centres."""

    def __init__(
        self, file: Any, path: Path, unit: str | None, frame: Frame, notes: list[str]
    ) -> None:
        if not file.crs or file.transform.is_identity:
            raise InputError(
                f"{path}: it does not say where on Earth it lies. Put its .prj file beside it, or "
                "assign its CRS, as in `gdal_translate -a_srs EPSG:32632 IN OUT.tif`"
            )
        if file.count >= 3 and file.dtypes[0] == "uint8":
            raise InputError(f"{path}: this is a picture; give a raster of elevations")
        self._file, self._path, self._frame, self._notes = file, path, frame, notes
        crs = pyproj.CRS.from_wkt(file.crs.to_wkt())
        self._from_degrees = pyproj.Transformer.from_crs("EPSG:4326", crs.to_2d(), always_xy=True)
        self._wraps = crs.is_geographic
        self._unit_m = metres_per_unit(file, crs, path, unit, notes)

    def under(self, area: tuple[Point, ...]) -> Ground:
        polygon = shapely.Polygon(area)
        west, south, east, north = polygon.bounds
        edge = shapely.segmentize(polygon, max(east - west, north - south) / 20).exterior.coords
        outline = np.array([self._cell_of(point) for point in edge])
        size = np.array([self._file.width, self._file.height])
        # Test for inside, not outside, so that a point that the CRS cannot convert fails too.
        if not (inside := (abs(outline + 0.5 - size / 2) <= size / 2 + 1e-3).all(axis=1)).all():
            raise InputError(
                f"{self._path}: it does not cover the area at "
                f"{self._place(edge[int(inside.argmin())])}. Give a larger raster, or a "
                "smaller `area`"
            )
        first = np.clip(np.floor(outline.min(axis=0)).astype(int) - 1, 0, None)
        last = np.minimum(np.ceil(outline.max(axis=0)).astype(int) + 1, size - 1)
        if (cells := int((last - first + 1).prod())) > limits.READ_GROUND_CELLS:
            raise InputError(
                f"{self._path}: {cells:,} cells lie under the area, and the limit is "
                f"{limits.READ_GROUND_CELLS:,}; resample it to larger cells"
            )
        merged = math.ceil(math.sqrt(cells / limits.GROUND_CELLS))
        heights, roughness = self._thinned(first, last, merged, shapely.Polygon(outline))
        if merged > 1:
            self._notes.append(
                f"{self._path}: {merged} by {merged} cells are taken as one. They rise up to "
                f"{roughness:.1f} m above it, so vehicles fly that much higher"
            )
        elevation = self._at_origin()
        ties = [(x, y) for y in np.linspace(south, north, 3) for x in np.linspace(west, east, 3)]
        tied = (np.array([self._cell_of(tie) for tie in ties]) - first - (merged - 1) / 2) / merged
        return Ground(
            file=self._path.name,
            elevation=elevation,
            bounds=(west, south, east, north),
            cells=(tied.round(4) + 0.0).tolist(),
            shape=heights.shape,
            heights=packed(heights - elevation),
            roughness=roughness,
        )

    def _thinned(
        self, first: Any, last: Any, merged: int, needed: shapely.Polygon
    ) -> tuple[Array, float]:
        """Averages blocks of `merged` by `merged` cells.

        Returns the means, and the most metres by which an original cell rises above the ground
        interpolated from them.
        """
        strip_rows = merged * max(STRIP_CELLS // int(last[0] - first[0] + 1) // merged, 1)
        needed = needed.buffer(0.99, join_style="mitre")  # all cells used to interpolate inside
        shapely.prepare(needed)
        tops = range(first[1], last[1] + 1, strip_rows)

        def strip(top: int) -> Array:
            cells = self._read(first[0], top, last[0], min(top + strip_rows - 1, last[1]))
            rows, columns = np.nonzero(np.isnan(cells))
            holes = shapely.contains_xy(needed, columns + first[0], rows + top)
            if holes.any():
                point = self._point_of(columns[holes][0] + first[0], rows[holes][0] + top)
                raise InputError(
                    f"{self._path}: it has no height at {self._place(point)}. Fill the hole, as "
                    "with gdal_fillnodata, or draw the `area` round it"
                )
            return cells

        def means(cells: Array) -> Array:
            spare = [(0, -size % merged) for size in cells.shape]
            cells = np.pad(cells, spare, mode="edge")
            return np.nanmean(cells.reshape(len(cells) // merged, merged, -1, merged), axis=(1, 3))

        heights = np.vstack([means(strip(top)) for top in tops])
        _, nearest = ndimage.distance_transform_edt(np.isnan(heights), return_indices=True)
        heights = np.pad(heights[tuple(nearest)], (0, int(min(heights.shape) < 2)), mode="edge")
        roughness = 0.0
        for top in tops if merged > 1 else ():
            cells = strip(top)
            indices = np.indices(cells.shape) + np.reshape([top - first[1], 0], (2, 1, 1))
            places = (indices - (merged - 1) / 2) / merged
            rise = cells - ndimage.map_coordinates(heights, places, order=1, mode="nearest")
            roughness = max(roughness, float(np.nanmax(rise, initial=0.0)))
        return heights, math.ceil(100 * roughness) / 100

    def _at_origin(self) -> float:
        column, row = self._cell_of((0.0, 0.0))
        width, height = self._file.width, self._file.height
        elevation = math.nan
        if -0.501 <= column <= width - 0.499 and -0.501 <= row <= height - 0.499:
            left, top = max(math.floor(column), 0), max(math.floor(row), 0)
            cells = self._read(left, top, min(left + 1, width - 1), min(top + 1, height - 1))
            place = [[row - top], [column - left]]
            elevation = float(ndimage.map_coordinates(cells, place, order=1, mode="nearest")[0])
        if math.isnan(elevation):
            raise InputError(
                f"{self._path}: it has no height at the origin, {self._place((0, 0))}, from which "
                "all heights count. Move `origin` into the area"
            )
        return round(elevation, 2)

    def _read(self, left: int, top: int, right: int, bottom: int) -> Array:
        """The heights in a window of cells, in metres, with NaN where there is no data."""
        file, window = self._file, Window(left, top, right - left + 1, bottom - top + 1)
        values = file.read(1, window=window, masked=True).astype(float).filled(np.nan)
        metres = (values * file.scales[0] + file.offsets[0]) * self._unit_m
        return np.where((metres > LOWEST_M) & (metres < HIGHEST_M), metres, np.nan)

    def _cell_of(self, point: Point) -> Point:
        lat, lon = self._frame.to_lat_lon(*point)
        east, north = self._from_degrees.transform(lon, lat)
        if self._wraps:  # a raster may count longitude on past 180 degrees
            middle = (self._file.bounds.left + self._file.bounds.right) / 2
            east = middle + (east - middle + 180) % 360 - 180
        a, b, c, d, e, f = tuple(~self._file.transform)[:6]
        return a * east + b * north + c - 0.5, d * east + e * north + f - 0.5

    def _point_of(self, column: int, row: int) -> Point:
        east, north = self._file.xy(row, column)
        lon, lat = self._from_degrees.transform(east, north, direction="INVERSE")
        return self._frame.to_xy(lat, lon)

    def _place(self, point: Point) -> str:
        lat, lon = self._frame.to_lat_lon(*point)
        x, y = (round(value) for value in point)
        return f"x = {x} m, y = {y} m (latitude {lat:.6f}, longitude {lon:.6f})"
