"""The ground under a mission: the part of an elevation raster that its area needs."""

import base64
import binascii
import zlib
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PositiveInt, model_validator

from uav_router.files import limits
from uav_router.files.schema import Strict
from uav_router.mission.places import Point

Array = NDArray[np.float64]


class Ground(Strict):
    """A grid of terrain heights, in metres above the ground at the origin.

    Heights are interpolated bilinearly between the centres of the cells. The cells keep the
    raster's own grid. `cells` relates that to the mission's x and y, so that a stored mission needs
    neither the file nor its coordinate system.
    """

    file: str  # only says where it came from
    elevation: float  # of the ground at the origin, as the file gives it
    bounds: tuple[float, float, float, float]  # west, south, east and north, on the mission's map
    # The raster's (column, row) at a 3 x 3 grid of points that spans `bounds`. The points are
    # listed from west to east, starting with the southern row.
    cells: Annotated[tuple[Point, ...], Field(min_length=9, max_length=9)]
    shape: tuple[PositiveInt, PositiveInt]  # rows and columns
    heights: str = Field(repr=False)  # as `packed` writes them
    # Where raster cells were averaged into one, the most that any rises above `heights`, in m.
    roughness: float = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _is_whole(self) -> "Ground":
        west, south, east, north = self.bounds
        sized = min(self.shape) >= 2 and self.shape[0] * self.shape[1] <= 2 * limits.GROUND_CELLS
        try:
            if west < east and south < north and sized:
                _unpacked(self.heights, self.shape)
                return self
        except (ValueError, binascii.Error, zlib.error):
            pass
        raise ValueError("the stored ground is damaged; replace it by the name of its file")

    def cell_of(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The fractional column and row at a position. Takes numbers or arrays."""
        west, south, east, north = self.bounds
        across = _parabola_weights((x - west) / (east - west))
        up = _parabola_weights((y - south) / (north - south))
        column = row = 0.0
        for index, (cell_column, cell_row) in enumerate(self.cells):
            weight = across[index % 3] * up[index // 3]
            column, row = column + weight * cell_column, row + weight * cell_row
        return column, row

    def height_at(self, x: Any, y: Any) -> Any:
        """The height at a position. Takes numbers or arrays. Beyond the grid, it is the edge's."""
        grid, (rows, columns) = _unpacked(self.heights, self.shape), self.shape
        column, row = self.cell_of(x, y)
        (j, across), (i, down) = _split(column, columns), _split(row, rows)
        upper = grid[i, j] + across * (grid[i, j + 1] - grid[i, j])
        lower = grid[i + 1, j] + across * (grid[i + 1, j + 1] - grid[i + 1, j])
        return upper + down * (lower - upper)

    @property
    def cell_m(self) -> float:
        """The length of a cell's shorter side."""
        west, south, east, north = self.bounds
        first, across, up = (np.array(self.cells[index]) for index in (0, 2, 6))
        sides = (east - west) / np.hypot(*across - first), (north - south) / np.hypot(*up - first)
        return float(min(sides))


def packed(heights_m: Array) -> str:
    """A grid of heights as compact text.

    Row by row, each height in centimetres less the one before is written as a little-endian 32-bit
    integer. The result is deflated and encoded in Base64.
    """
    steps = np.diff(np.rint(100 * heights_m).ravel(), prepend=0).astype("<i4")
    return base64.b64encode(zlib.compress(steps.tobytes())).decode()


@lru_cache(maxsize=4)
def _unpacked(text: str, shape: tuple[int, int]) -> Array:
    data = zlib.decompressobj().decompress(base64.b64decode(text), 4 * shape[0] * shape[1] + 4)
    return np.frombuffer(data, "<i4").cumsum().reshape(shape) / 100


def _parabola_weights(share: Any) -> tuple[Any, Any, Any]:
    """The weights for quadratic interpolation at `share` between values at 0, 1/2 and 1."""
    return (2 * share - 1) * (share - 1), 4 * share * (1 - share), share * (2 * share - 1)


def _split(place: Any, count: int) -> tuple[Any, Any]:
    """Splits a fractional index into a cell's index and the fraction of the way to the next."""
    if isinstance(place, float):  # numpy is slow on one number
        place = min(max(place, 0.0), count - 1.0)
        cell = min(int(place), count - 2)
        return cell, place - cell
    place = np.clip(place, 0, count - 1)
    cells = np.minimum(place.astype(np.intp), count - 2)
    return cells, place - cells
