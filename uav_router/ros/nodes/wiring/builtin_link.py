"""The pilot's link to the built-in simulated vehicle, which runs inside the pilot's process."""

from uav_router.mission.model import Mission
from uav_router.onboard.link import Command, Telemetry
from uav_router.report.tracks import Sample
from uav_router.sim.body import Body
from uav_router.sim.wind import wind_model


class BuiltinLink:
    """Implements `onboard.link.Link`. Each `read` first advances the simulation to `now`."""

    problem = ""

    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._body = Body(mission, vehicle)
        self._wind = wind_model(mission)
        self._moved_at: float | None = None
        self.started_at: float | None = None  # the mission's start, from which wind is timed

    def read(self, now: float) -> Telemetry | None:
        if self._moved_at is not None and now > self._moved_at:
            since_start_s = 0.0 if self.started_at is None else now - self.started_at
            self._body.advance(now - self._moved_at, self._wind(since_start_s))
        self._moved_at = now
        return self._body.read(now)

    def write(self, now: float, command: Command) -> None:
        self._body.write(now, command)

    def reclaim(self) -> None:
        self._body.reclaim()

    def land(self) -> tuple[bool, str]:
        return self._body.land()

    def is_disarmed(self) -> bool:
        return self._body.is_disarmed()

    def change_battery(self) -> bool:
        return self._body.change_battery()

    def notices(self) -> list[str]:
        return []

    def truth(self) -> Sample:
        return self._body.sample()
