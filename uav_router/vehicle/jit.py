"""numba's compiler, loaded so that an old `coverage` package cannot break it.

numba imports `coverage` if it can, and then fails on the release that Debian 12 and Ubuntu ship.
"""

import sys
from importlib import metadata

OLDEST_COVERAGE = (7, 6, 1)


def _coverage_is_too_old() -> bool:
    try:
        parts = metadata.version("coverage").split(".")[:3]
    except metadata.PackageNotFoundError:
        return False
    return tuple(int(part) for part in parts if part.isdecimal()) < OLDEST_COVERAGE


if _coverage_is_too_old():
    _loaded = sys.modules.get("coverage")
    sys.modules["coverage"] = None  # type: ignore[assignment]  # so that importing it fails
    try:
        import numba
    finally:
        del sys.modules["coverage"]
        if _loaded:
            sys.modules["coverage"] = _loaded
else:
    import numba

njit = numba.njit
