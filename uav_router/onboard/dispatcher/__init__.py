"""The goal dispatcher: keeps the record of visits, and divides the goals with its peers."""

from uav_router.onboard.dispatcher.machine import Dispatcher

__all__ = ["Dispatcher"]
