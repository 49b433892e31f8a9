from uav_router.mission.model import Mission


def yard(**changes):
    fields = {
        "origin": {"lat": 47.0, "lon": 8.0},
        "area": [[-20, -20], [400, -20], [400, 200], [-20, 200]],
        "obstacles": [
            {"polygon": [[20, 20], [40, 20], [40, 30], [30, 25], [20, 30]]},
            {"circle": {"x": 60, "y": 50, "radius": 4}},
        ],
        "goals": [{"id": '</name><plugin filename="x"/>::ü', "x": 50, "y": 80}],
        "vehicles": [{"id": "a", "x": 0, "y": 0}, {"id": "b & c", "x": 304.224, "y": 0}],
    }
    return Mission.model_validate(fields | changes)


def windy(gusts=0, **wind):
    return yard(simulation={"wind": wind, "gusts": gusts})
