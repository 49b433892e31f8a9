"""Runs a study's trials on the workers of a Dask scheduler."""

import asyncio
import importlib.metadata
import importlib.util
import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import cache
from typing import Any

from uav_router.errors import InputError
from uav_router.files.wording import quoted
from uav_router.sim.study.setting import code_identity
from uav_router.sim.study.workers import Endings, LocalWorkers, Workers, usable_cores

CONNECT_S, WORKER_S = 10.0, 60.0
_LIBRARIES_THAT_DECIDE = ("numpy", "scipy", "numba", "shapely")
_ONE_AT_A_TIME = threading.Lock()  # runs in one process share caches that are not made for threads


def workers_for(scheduler: str | None, jobs: int | None = None) -> Workers:
    return ClusterWorkers(scheduler) if scheduler else LocalWorkers(jobs or usable_cores())


@dataclass(frozen=True)
class ClusterWorkers:
    """The workers of a Dask cluster. If one dies, Dask repeats its unfinished work on another."""

    address: str

    def __str__(self) -> str:
        return f"on the cluster at {self.address}"

    def each(self, work: Callable[[Any], Any], items: Sequence[Any]) -> Endings:
        if not items:
            return
        with self._connect() as client:
            from distributed import as_completed

            self._check_workers(client)
            ours = _installed()
            futures = {
                client.submit(_checked, work, item, ours, pure=False): item for item in items
            }
            for future in as_completed(futures, loop=client.loop):
                item, result = futures.pop(future), self._result(future)
                if isinstance(result, _OtherInstallationError):
                    raise result
                yield item, result

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: run `pip install '.[cluster]'` in the checkout"
            ) from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we report its errors
        try:
            asyncio.run(asyncio.wait_for(_greet(self.address), CONNECT_S))
            return Client(self.address, timeout=CONNECT_S, set_as_default=False)
        except Exception as error:  # another program on that port gives errors of many kinds
            raise InputError(
                f"--scheduler {quoted(self.address)}: no Dask scheduler answers there "
                f"({str(error) or 'it timed out'}); "
                "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
            ) from None

    def _check_workers(self, client: Any) -> None:
        try:
            client.wait_for_workers(1, timeout=WORKER_S)
        except (TimeoutError, asyncio.TimeoutError):
            raise InputError(
                f"{self.address}: no worker joined in {WORKER_S:.0f} s; start some with "
                f"`dask worker {self.address} --nworkers CORES --nthreads 1`"
            ) from None
        found = client.run(importlib.util.find_spec, "uav_router", on_error="ignore")
        if lacking := [worker for worker, spec in found.items() if spec is None]:
            raise InputError(f"the worker at {lacking[0]} has no uav_router; install it there")

    def _result(self, future: Any) -> Any:
        try:
            return future.result()
        except CancelledError:
            raise InputError(
                f"{self.address}: the scheduler has gone, or has cancelled the runs; "
                "repeat the command when it is back"
            ) from None
        except Exception as error:
            return error


class _OtherInstallationError(InputError):
    pass


async def _greet(address: str) -> None:
    """Opens and closes a connection, to test that a scheduler answers at the address.

    A Dask client would wait for ever on a port that accepts the connection and sends nothing.
    """
    from distributed import Security, comm

    (await comm.connect(address, **Security().get_connection_args("client"))).abort()


def _checked(work: Callable[[Any], Any], item: Any, wanted: dict[str, str]) -> Any:
    """Runs `work(item)` on a worker, if that has the `wanted` versions installed.

    The check is made for every run, since a worker may join at any time.
    """
    if differences := [
        f"{name} {found} instead of {wanted.get(name)}"
        for name, found in _installed().items()
        if found != wanted.get(name)
    ]:
        from distributed import get_worker

        raise _OtherInstallationError(
            f"the worker at {get_worker().address} has {', '.join(differences)}, and could give "
            "other results; install the same versions there, and start it again"
        )
    with _ONE_AT_A_TIME:
        return work(item)


@cache
def _installed() -> dict[str, str]:
    return {"uav_router": code_identity()} | {n: _version(n) for n in _LIBRARIES_THAT_DECIDE}


def _version(library: str) -> str:
    try:
        return importlib.metadata.version(library)
    except importlib.metadata.PackageNotFoundError:
        return "not installed"
