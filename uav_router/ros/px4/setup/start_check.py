"""Repeats the check of `uav-router prepare` in a pilot with a MAVLink link, until it starts."""

import threading

from uav_router.errors import InputError
from uav_router.files.wording import listed
from uav_router.ros.px4.setup.audit import audit
from uav_router.ros.px4.setup.connection import connected
from uav_router.ros.px4.setup.parameters import Job

PAUSE_S = 5.0


class StartCheck:
    """Runs the check in a thread, because MAVLink's answers take seconds.

    `objection` is why the vehicle must not start, or empty if the last check passed.
    """

    def __init__(self, address: str, job: Job) -> None:
        self._address, self._job = address, job
        self.objection = f"PX4's set-up is being checked over {address}"
        self._stopped = threading.Event()
        threading.Thread(target=self._repeat, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def _repeat(self) -> None:
        while not self._stopped.is_set():
            try:
                self.objection = self._check()
            except InputError as error:
                self.objection = f"PX4's set-up cannot be checked: {error}"
            except Exception as error:
                self.objection = f"the check of PX4's set-up has failed: {error!r}"
                raise
            self._stopped.wait(PAUSE_S)

    def _check(self) -> str:
        with connected(self._address) as px4:
            unsafe = audit(px4, self._job).unsafe
        if not unsafe:
            return ""
        return (
            f"PX4's set-up is unsafe for this mission in {listed(unsafe, 4)}; "
            "`uav-router prepare` says why, and mends it"
        )
