"""`python -m uav_router` is the `uav-router` command."""

import sys

from uav_router.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
