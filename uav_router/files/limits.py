"""Limits on the size of input. All are far above real use; a file past one is refused at once."""

MEGABYTE = 1_000_000

MISSION_BYTES = 32 * MEGABYTE  # a mission, a file that it names, or a KMZ once unpacked
LOG_BYTES = 200 * MEGABYTE  # a CSV flight log
NESTING = 64  # levels of YAML, JSON or XML
VALUES = 2_000_000  # in a YAML or XML file, with aliases written out; lists and objects in JSON
YAML_ALIASES = 10_000
ARCHIVE_ENTRIES = 10_000

GOALS = 20_000
LINES_M = 5_000_000.0  # of all lines and surveys together
SURVEY_LINES = 2_500  # of all surveys together
PHOTOS = 500_000
VEHICLES = 250
BATTERIES = 50  # of one vehicle
OBSTACLES = 5_000
MAP_FEATURES = 200_000  # in a file of obstacles, of which only those nearby are taken
CORNERS = 100_000  # of the area and all obstacles together
GROUND_CELLS = 250_000  # raster cells that a mission keeps; a finer raster is averaged down
READ_GROUND_CELLS = 400_000_000  # raster cells under the area that may be read
WIND_SAMPLES = 500_000
NAME_CHARACTERS = 200
REACH_M = 200_000.0  # the furthest that a position may be from the origin
