"""What the benchmarks share: seeded runs on all cores, and means with their 95% intervals."""

import argparse
import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from scipy import stats


def seed_options(description: str | None, default: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--maps", type=int, default=default)
    parser.add_argument("--first-seed", type=int, default=0)
    return parser


def seeds_of(args: argparse.Namespace) -> range:
    return range(args.first_seed, args.first_seed + args.maps)


def maps_from_arguments(description: str | None, default: int) -> range:
    return seeds_of(seed_options(description, default).parse_args())


def on_all_cores(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    with ProcessPoolExecutor() as pool:
        return list(pool.map(work, items))


def interval(values: Sequence[float], digits: int = 1) -> str:
    half = stats.t.ppf(0.975, len(values) - 1) * statistics.stdev(values) / math.sqrt(len(values))
    return f"{statistics.fmean(values):.{digits}f} ± {half:.{digits}f}"


def percent_more(values: Sequence[float], bases: Sequence[float]) -> list[float]:
    return [100 * (value / base - 1) for value, base in zip(values, bases, strict=True)]
