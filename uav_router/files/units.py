"""Units that a column's header may name, each with its factor to SI."""

from collections.abc import Mapping

Units = Mapping[str, float]

SECONDS: Units = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "μs", "microseconds"), 1e-6),
    **dict.fromkeys(("min", "mins", "minutes"), 60.0),
    **dict.fromkeys(("h", "hours"), 3600.0),
}
METRES: Units = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "feet"), 0.3048),
    **{"km": 1000.0, "cm": 0.01, "mm": 0.001},
}
METRES_PER_SECOND: Units = {
    **dict.fromkeys(("ms", "mps", "ms1"), 1.0),
    **dict.fromkeys(("kmh", "kph"), 1 / 3.6),
    **dict.fromkeys(("kn", "kt", "kts", "knots"), 1852 / 3600),
    **{"mph": 0.44704, "fts": 0.3048, "cms": 0.01},
}
DEGREES: Units = {
    **dict.fromkeys(("deg", "degree", "degrees", "dd", "decimaldegrees", "wgs84"), 1.0),
    "rad": 57.29577951308232,
}
VOLTS: Units = {"v": 1.0, "volts": 1.0, "mv": 1e-3}
AMPERES: Units = {"a": 1.0, "amps": 1.0, "ma": 1e-3}
WATTS: Units = {"w": 1.0, "watts": 1.0, "kw": 1e3}
KILOGRAMS: Units = {"kg": 1.0, "g": 1e-3, "lb": 0.45359237, "lbs": 0.45359237}

KNOWN_UNITS: Units = {
    **METRES_PER_SECOND,
    **SECONDS,
    **METRES,
    **DEGREES,
    **VOLTS,
    **AMPERES,
    **WATTS,
    **KILOGRAMS,
}
