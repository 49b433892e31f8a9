"""Adds random heights, hills, position error, lines and orders to a seeded test mission."""

import math
import random
from typing import Any

import numpy as np
import shapely

from uav_router.mission.ground import Ground, packed
from uav_router.mission.levels import ample_goal_radius_m
from uav_router.mission.model import Mission

BUSY_S = 90.0  # faults and orders begin within this long
# The simulated position error is at most this many standard deviations, sideways and in height.
MOST_SIDEWAYS, MOST_IN_HEIGHT = 3.47, 2.45


def with_real_work(mission: Mission, draw: random.Random, with_lines: bool = False) -> Mission:
    keys = mission.model_dump(by_alias=True)
    assert mission.area
    width, length = mission.area[2]
    if draw.random() < 0.5:
        _add_heights(keys, draw)
    if draw.random() < 0.4:
        keys["ground"] = hills(width, length, draw)
    if draw.random() < 0.3:
        _add_position_error(keys, mission, draw)
    keys["simulation"]["orders"] = _orders(mission, width, length, draw)
    if with_lines:
        _add_lines_and_batteries(keys, width, length, draw)
    return Mission.model_validate(keys)


def hills(width: float, length: float, draw: random.Random) -> Ground:
    """A slope of up to 15%, with a few hills and hollows on it."""
    cell_m = draw.choice((3.0, 10.0, 30.0))
    x, y = np.meshgrid(np.arange(0, width + cell_m, cell_m), np.arange(0, length + cell_m, cell_m))
    heights = draw.uniform(-0.1, 0.1) * x + draw.uniform(-0.1, 0.1) * y
    for _ in range(draw.randint(0, 4)):
        size_m, east, north = draw.uniform(20, 70), draw.uniform(0, width), draw.uniform(0, length)
        heights += (
            draw.uniform(-0.3, 0.4)
            * size_m
            * np.exp(-((np.hypot(x - east, y - north) / size_m) ** 2))
        )
    ties = [(a * width / cell_m, b * length / cell_m) for b in (0, 0.5, 1) for a in (0, 0.5, 1)]
    return Ground(
        file="hills",
        elevation=0.0,
        bounds=(0, 0, width, length),
        cells=tuple(ties),
        shape=heights.shape,
        heights=packed(heights - heights[0, 0]),
    )


def _add_heights(keys: dict[str, Any], draw: random.Random) -> None:
    one_height = draw.choice((None, keys["altitude"], draw.uniform(3, 45)))
    share = draw.choice((1.0, 1.0, 0.4))
    for goal in keys["goals"]:
        if draw.random() < share:
            goal["height"] = one_height or draw.uniform(-1, 50)
            goal["heading"] = draw.choice((None, None, None, draw.uniform(0, 360)))
    for obstacle in keys["obstacles"]:
        obstacle["height"] = draw.choice((None, draw.uniform(2, 40)))
    keys["ceiling"] = draw.choice((120, 60))


def _add_lines_and_batteries(
    keys: dict[str, Any], width: float, length: float, draw: random.Random
) -> None:
    goals = keys["goals"] = list(keys["goals"])
    for goal in goals:
        goal["photo"] = draw.random() < 0.2
    for number in draw.sample(range(len(goals)), draw.choice((0, 1, 1, 2, 3))):
        x, y, size = goals[number]["x"], goals[number]["y"], draw.uniform(20, 60)
        height = draw.choice((None, keys["altitude"], draw.uniform(5, 45)))
        goal = {
            "id": goals[number]["id"],
            "height": height,
            "speed": draw.choice((None, None, draw.uniform(3, 8))),
        }
        goal |= {"photo_every": draw.choice((None, draw.uniform(3, 20)))}
        if draw.random() < 0.5:
            rays = [
                (math.tau * (n + draw.random()) / 6, size * draw.uniform(0.5, 1)) for n in range(6)
            ]
            ring = [(x + r * math.cos(angle), y + r * math.sin(angle)) for angle, r in rays]
            goal |= {"survey": ring, "spacing": draw.uniform(size / 5, size / 2)}
        else:
            corners = [
                (draw.uniform(0, width), draw.uniform(0, length)) for _ in range(draw.randint(1, 2))
            ]
            own = [(draw.uniform(5, 45),) * (draw.random() < 0.2) for _ in range(3)]
            goal["line"] = [(*p, *h) for p, h in zip([(x, y), *corners], own, strict=False)]
            goal["facing"] = draw.choice((None, None, "left"))
        goals[number] = goal
    if keys["finish"] == "home" and draw.random() < 0.6:
        keys["swap_time"] = draw.uniform(5, 60)
        for vehicle in keys["vehicles"]:
            vehicle["batteries"] = draw.randint(1, 4)
            vehicle["battery_wh"] *= draw.choice((1.0, draw.uniform(0.15, 0.4)))


def _add_position_error(keys: dict[str, Any], mission: Mission, draw: random.Random) -> None:
    """Adds a position error small enough to leave each pad clear of obstacles and the edge."""
    walls = [shapely.Polygon(mission.area).exterior]
    for obstacle in mission.obstacles:
        circle = obstacle.circle
        walls.append(
            shapely.Point(circle.x, circle.y).buffer(circle.radius)
            if circle
            else shapely.Polygon(obstacle.polygon)
        )
    room_m = shapely.distance(
        walls, shapely.MultiPoint([(v.x, v.y) for v in mission.vehicles])
    ).min()
    level, height = min(draw.uniform(0.3, 3), room_m - 2), draw.uniform(0.3, 4)
    keys["position_error"] = {"level": level, "height": height}
    keys["goal_radius"] = ample_goal_radius_m(math.hypot(level, height))
    keys["altitude"] = max(keys["altitude"], 3 + height + level)
    keys["simulation"] |= {
        "position_noise": level / MOST_SIDEWAYS,
        "height_noise": height / MOST_IN_HEIGHT,
    }


def _orders(
    mission: Mission, width: float, length: float, draw: random.Random
) -> list[dict[str, Any]]:
    names = [vehicle.id for vehicle in mission.vehicles]
    orders: list[dict[str, Any]] = []
    for count in range(draw.choice((0, 0, 1, 2, 4))):
        at, x, y = draw.uniform(1, BUSY_S), draw.uniform(0, width), draw.uniform(0, length)
        height = draw.choice((None, draw.uniform(3, 50)))
        whom, order = (
            draw.choice((*names, "all")),
            draw.choice(("pause", "pause", "return", "land")),
        )
        choices: list[dict[str, Any]] = [
            {"add_goal": {"id": f"added{count}", "x": x, "y": y, "height": height}},
            {"cancel_goal": draw.choice(mission.goals).id},
            {"keep_out": {"circle": {"x": x, "y": y, "radius": draw.uniform(5, 25)}}},
            {order: whom},
            {order: whom},
        ]
        orders.append({"at": at, **draw.choice(choices)})
        if order in orders[-1] and draw.random() < 0.7:
            orders.append({"at": at + draw.uniform(1, 80), "resume": whom})
    for fault in mission.simulation.faults:
        if fault.lose and draw.random() < 0.3:
            orders.append({"at": fault.at + draw.uniform(5, 60), "down": fault.lose})
    return orders
