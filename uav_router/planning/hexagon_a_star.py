"""Algorithm 3 of the paper: A* on a hexagon grid, with the closed-form energy in the wind."""

import heapq
import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from uav_router.mission.places import Point
from uav_router.planning.free_space import FreeSpace
from uav_router.vehicle.power import FullThrust

DEFAULT_CELLS = 2500  # the paper's largest map has 2,400 of 1 m
NEIGHBOURS = ((1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1))  # axial coordinates
TURN_PENALTY = 1e-4  # of a step; only decides between paths that cost the same

Cell = tuple[int, int]


def default_side_m(area: tuple[Point, ...]) -> float:
    return max(1.0, math.sqrt(shapely.Polygon(area).area / (DEFAULT_CELLS * 1.5 * math.sqrt(3))))


class HexagonGrid:
    """Cells are examined when the search first meets them, so a fine grid costs no set-up."""

    def __init__(self, space: FreeSpace, side_m: float, model: FullThrust) -> None:
        self._space, self._model = space, model
        self._pitch, self._row = math.sqrt(3) * side_m, 1.5 * side_m
        self._recent_search = lru_cache(maxsize=64)(self._search)
        self._exits: dict[Cell, list[tuple[int, Cell, Point]]] = {}

    def path(self, a: Point, b: Point, wind: tuple[float, float]) -> list[Point] | None:
        """The cheapest grid path; None if the grid is too coarse, or the wind too strong."""
        first, last = self._cell_near(a), self._cell_near(b)
        if first is None or last is None:
            return None
        cells = self._recent_search(first, last, (round(wind[0], 1), round(wind[1], 1)))
        if cells is None:
            return None
        # In the paper, a path starts and ends on cell centres. Here `a` and `b` replace the centres
        # of their cells, where the line onward is clear.
        points = [a, *map(self._centre, cells), b]
        if self._space.clear(points[0], points[2]):
            del points[1]
        if len(points) > 2 and self._space.clear(points[-3], points[-1]):
            del points[-2]
        return _without_straights(points)

    def _search(self, first: Cell, last: Cell, wind: tuple[float, float]) -> list[Cell] | None:
        leg_j = self._model.leg_j
        step_j = [leg_j(*self._centre(offset), wind) for offset in NEIGHBOURS]
        goal_x, goal_y = self._centre(last)
        best = {first: 0.0}
        parent: dict[Cell, Cell] = {}
        closed = set()
        frontier = [(0.0, 0.0, first, -1)]
        while frontier:
            _, spent, cell, heading = heapq.heappop(frontier)
            if cell == last:
                cells = [cell]
                while cells[-1] != first:
                    cells.append(parent[cells[-1]])
                return cells[::-1]
            if cell in closed:
                continue
            closed.add(cell)
            for direction, onward, (x, y) in self._exits_of(cell):
                total = spent + step_j[direction] * (1 + TURN_PENALTY * (direction != heading))
                if total < best.get(onward, math.inf) and onward not in closed:
                    best[onward], parent[onward] = total, cell
                    estimate = total + leg_j(goal_x - x, goal_y - y, wind)
                    heapq.heappush(frontier, (estimate, total, onward, direction))
        return None

    def _exits_of(self, cell: Cell) -> list[tuple[int, Cell, Point]]:
        if cell not in self._exits:
            around = [(cell[0] + q, cell[1] + r) for q, r in NEIGHBOURS]
            centres = [self._centre(other) for other in around]
            clear = self._space.clear_lines(np.array(self._centre(cell)), np.array(centres))
            self._exits[cell] = [(i, around[i], centres[i]) for i in range(6) if clear[i]]
        return self._exits[cell]

    def _centre(self, cell: Cell) -> Point:
        return self._pitch * (cell[0] + cell[1] / 2), self._row * cell[1]

    def _cell_near(self, point: Point) -> Cell | None:
        r = round(point[1] / self._row)
        q = round(point[0] / self._pitch - r / 2)
        around = [(q, r), *((q + dq, r + dr) for dq, dr in NEIGHBOURS)]
        around.sort(key=lambda cell: math.dist(self._centre(cell), point))
        return next((cell for cell in around if self._space.clear(point, self._centre(cell))), None)


def _without_straights(points: list[Point]) -> list[Point]:
    kept = points[:1]
    for (x, y), (next_x, next_y) in pairwise(points[1:]):
        if abs((x - kept[-1][0]) * (next_y - y) - (y - kept[-1][1]) * (next_x - x)) > 1e-9:
            kept.append((x, y))
    return [*kept, points[-1]]
