"""Decides when a vehicle asks for a fresh battery.

The request is a mission edit, so it is saved, and survives the power cut of the battery change.
"""

import math

from uav_router.mission.edit import Edit, EditKind
from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.messages import AWAITS_BATTERY, FRESHER, SHORT_OF_BATTERY, FlightPhase
from uav_router.team.goal_set import unpacked

# The wait on the pad before it asks, since the plan may still change as the vehicle lands, and its
# pilot has to hear of the request.
STEADY_S = 3.0


class BatteryRequest:
    def __init__(self, known: Knowledge, plans_flights: bool, is_pending: bool) -> None:
        """`plans_flights` says that the division plans flights on fresh batteries. Without that,
        the vehicle asks when its battery is spent and there are goals that nobody holds."""
        self._known, self._plans_flights = known, plans_flights
        self._wanted_since = math.inf
        self.is_pending = is_pending  # it has asked, has not flown since, and goals are open

    @property
    def flies_again(self) -> bool:
        """Whether the vehicle has a fresh battery to come, and work to do on it."""
        known, own = self._known, self._known.own
        if not (known.spares and own.planner and own.flight):
            return False
        if own.standby == AWAITS_BATTERY:
            return bool(known.ledger.open & ~unpacked(own.planner.blocked))
        if own.flight.battery > 1 - FRESHER:
            return False
        if self._plans_flights:
            return bool(known.work.later & known.ledger.open)
        unheld = known.ledger.open & ~unpacked(own.planner.blocked) & ~known.team.covered()
        return own.standby == SHORT_OF_BATTERY and bool(unheld)

    def step(self, now: float) -> None:
        known, own = self._known, self._known.own
        self.is_pending &= bool(known.ledger.open) and not (own.flight and own.flight.airborne)
        on_pad = own.flight and own.flight.phase == FlightPhase.GROUNDED
        if not (on_pad and self.flies_again) or known.work.route or own.standby == AWAITS_BATTERY:
            self._wanted_since = math.inf
        elif now - self._wanted_since >= STEADY_S:
            known.ledger.write(Edit(EditKind.BATTERY), known.vehicle)
            self._wanted_since, self.is_pending = math.inf, True
            own.asked_for_battery_at, own.standby = now, AWAITS_BATTERY
        else:
            self._wanted_since = min(self._wanted_since, now)
