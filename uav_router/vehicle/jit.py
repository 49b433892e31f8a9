"""numba's compiler, loaded without two optional packages that do us harm.

numba imports `coverage` if it can, and then fails on the release that Debian 12 and Ubuntu ship.
It also loads scipy's BLAS, which our compiled code does not use, at 15 MB in each node.
"""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata

OLDEST_COVERAGE = (7, 6, 1)


def _coverage_is_too_old() -> bool:
    try:
        parts = metadata.version("coverage").split(".")[:3]
    except metadata.PackageNotFoundError:
        return False
    return tuple(int(part) for part in parts if part.isdecimal()) < OLDEST_COVERAGE


@contextmanager
def _hidden(names: list[str]) -> Iterator[None]:
    """Makes importing these modules fail meanwhile."""
    loaded = {name: sys.modules[name] for name in names if name in sys.modules}
    sys.modules.update(dict.fromkeys(names))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in names:
            del sys.modules[name]
        sys.modules.update(loaded)


with _hidden(["scipy.linalg.cython_blas"] + ["coverage"] * _coverage_is_too_old()):
    import numba

    importlib.import_module("numba.np.arraymath")  # which looks for BLAS once, as it loads

njit = numba.njit
