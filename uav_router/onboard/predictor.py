"""The energy predictor: estimates the wind and the battery's drain, and prices paths."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from uav_router.mission.model import Mission
from uav_router.onboard.messages import Estimate, FlightPhase, FlightState, PathCosts, PathQuery
from uav_router.planning.trajectory import PIECE_SIZE, are_whole_pieces
from uav_router.vehicle.power import PowerModel
from uav_router.vehicle.wind_estimator import WindEstimator

if TYPE_CHECKING:
    from uav_router.planning.energy_prediction import EnergyPrediction

ESTIMATE_PERIOD_S = 0.5
FREE_FLIGHT_M = 1.0  # below this height, contact and ground effect spoil the wind estimate
# After a tilt this far past the airframe's limit, the wind is not estimated for this long, since
# the vehicle is out of control.
UPSET_DEG, UPSET_S = 15.0, 3.0
STORM_S = 2.0  # wind over the limit for this long sends it home
DRAIN_MEMORY_S = 40.0
DRAIN_PRIOR = (
    # The drain estimate starts as if this share of the battery had emptied just as modelled, so
    # that one step of a gauge causes no alarm.
    0.03
)
DRAIN_RANGE = (1.0, 5.0)  # a battery that seems to last longer than modelled is not counted on
SUDDEN_DROP = 10.0  # times the modelled power; a faster drop is lost charge, not a drain rate
LONGEST_PATH_S = 7200.0
CALM = (0.0, 0.0)


class Predictor:
    HEARS = (FlightState, PathQuery)

    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._airframe = mission.airframe(vehicle)
        self._source = mission.tuning.wind_source
        self._capacity_j = mission.battery_j(vehicle)
        self._estimator, self._power = WindEstimator(self._airframe), PowerModel(self._airframe)
        self._last: FlightState | None = None
        self._sent_at = -math.inf
        self._stormy_s, self._upset_until = 0.0, -math.inf
        self._upset_below = math.cos(math.radians(self._airframe.max_tilt_deg + UPSET_DEG))
        self._mission, self._calm_since = mission, math.inf
        self._storm: tuple[float, float] | None = None
        self._drained_j = self._modelled_j = DRAIN_PRIOR * self._capacity_j
        self._free_flight_m = min(FREE_FLIGHT_M, mission.altitude / 2) + mission.height_error_m
        if mission.strategy == "paper":  # it has paths priced in flight, and cannot wait for numba
            _ = self._prediction

    @cached_property
    def _prediction(self) -> "EnergyPrediction":
        """Made on first use, because loading numba takes a second and over 100 MB."""
        from uav_router.planning.energy_prediction import EnergyPrediction

        return EnergyPrediction(self._airframe, self._mission.max_wind)

    def receive(self, now: float, message: object) -> list[object]:
        if isinstance(message, FlightState):
            last, self._last = self._last, message
            if last and message.airborne and 0 < message.time - last.time < 1:
                self._observe(last, message)
            self._let_storm_pass(message)
            if now - self._sent_at >= ESTIMATE_PERIOD_S - 0.01:
                self._sent_at = now
                return [self._estimate()]
        elif isinstance(message, PathQuery):
            return [self._price(message)]
        return []

    def _observe(self, last: FlightState, state: FlightState) -> None:
        dt, estimator = state.time - last.time, self._estimator
        if state.thrust_axis[2] < self._upset_below:
            self._upset_until = state.time + UPSET_S
        upset = state.time < self._upset_until
        if upset:
            estimator.pause()
        elif self._source == "supplied" and math.isfinite(sum(state.supplied_wind)):
            estimator.blend(state.supplied_wind, 3 * dt)
        elif (
            state.position[2] - self._mission.ground_at(*state.position[:2]) > self._free_flight_m
            and last.airborne
            and state.phase != FlightPhase.SILENT
        ):
            estimator.observe(state.time, state.velocity, state.thrust_axis)
        else:
            estimator.pause()
        east, north = estimator.wind
        stormy = estimator.known and math.hypot(east, north) > self._airframe.max_wind_m_s
        self._stormy_s = self._stormy_s + dt if stormy and not upset else 0.0
        if self._stormy_s > STORM_S:
            self._storm = estimator.wind
        self._calm_since = math.inf if stormy else min(self._calm_since, state.time)

        (vx, vy, vz), (vx0, vy0, vz0) = state.velocity, last.velocity
        acceleration = ((vx - vx0) / dt, (vy - vy0) / dt, (vz - vz0) / dt)
        modelled_j = dt * self._power.now_w((vx - east, vy - north, vz), acceleration)
        drained_j = (last.battery - state.battery) * self._capacity_j
        # Real gauges move in steps, so only a step of several percent is set aside.
        if abs(drained_j) < max(SUDDEN_DROP * modelled_j, 0.03 * self._capacity_j):
            keep = 1 - dt / DRAIN_MEMORY_S
            self._drained_j = keep * self._drained_j + drained_j
            self._modelled_j = keep * self._modelled_j + modelled_j

    def _let_storm_pass(self, state: FlightState) -> None:
        """Ends the storm once the wind has been within the limit for `calm_time`.

        On the ground the wind cannot be estimated. A calm that began in the air keeps counting
        after the landing. Otherwise only the operator can end the storm, by making the vehicle
        available again.
        """
        calm = state.time - self._calm_since >= self._mission.tuning.calm_time
        if self._storm and not calm and state.phase == FlightPhase.GROUNDED and state.available:
            self._estimator, self._stormy_s, calm = WindEstimator(self._airframe), 0.0, True
        if calm:
            self._storm = None

    def _estimate(self) -> Estimate:
        estimator = self._estimator
        drain = min(max(self._drained_j / self._modelled_j, DRAIN_RANGE[0]), DRAIN_RANGE[1])
        if self._storm:
            return Estimate(True, self._storm, estimator.mean_wind, True, drain)
        if self._source == "none" or not estimator.known:
            return Estimate(False, CALM, CALM, False, drain)
        return Estimate(True, estimator.wind, estimator.mean_wind, False, drain)

    def _price(self, query: PathQuery) -> PathCosts:
        paths = [path.pieces for path in query.paths]
        if not all(map(_is_trajectory, paths)):
            return PathCosts(query.id, (), (), ())
        wind = self._estimate().wind
        energies = [self._prediction.of(path, wind) for path in paths]
        return PathCosts(
            query.id,
            tuple(each.present_j for each in energies),
            tuple(each.worst_j for each in energies if query.extremes),
            tuple(each.best_j for each in energies if query.extremes),
        )


def _is_trajectory(pieces: tuple[float, ...]) -> bool:
    """Whether the numbers are a valid trajectory.

    Anyone may call the service, and the compiled simulation checks no array bounds.
    """
    if not are_whole_pieces(pieces):
        return False
    times = list(pieces[::PIECE_SIZE])
    return times == sorted(times) and times[-1] - times[0] < LONGEST_PATH_S
