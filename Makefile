PYTHON ?= python3
BIN := .venv/bin
# The ROS 2 in .venv cannot share a process with a sourced one.
ALONE := env -u PYTHONPATH -u LD_LIBRARY_PATH -u AMENT_PREFIX_PATH -u RMW_IMPLEMENTATION \
	-u _ROS_WHEELS_BOOTSTRAP_COMPLETE

.PHONY: setup demo lint test test-px4

setup:
	@$(PYTHON) scripts/set_up.py

demo: setup
	@$(ALONE) $(BIN)/uav-router fly config/missions/demo.yaml --sim builtin \
		--out runs/demo-$$(date +%Y%m%d-%H%M%S)

lint: setup
	@$(ALONE) $(BIN)/ruff check .
	@$(ALONE) $(BIN)/ruff format --check .
	@$(ALONE) $(BIN)/mypy
	@$(ALONE) $(BIN)/lint-imports --no-cache

test: lint
	@$(ALONE) $(BIN)/pytest -m "not px4" -n 2 --dist loadgroup

# px4_msgs comes from the caller's environment.
test-px4: setup
	@test -n "$(PX4_DIR)" || { echo "Set PX4_DIR to a built PX4 tree: see docs/px4.md." >&2; exit 2; }
	@$(BIN)/pytest -m px4
