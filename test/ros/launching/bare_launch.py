"""A stand-in for `ros2 launch`, which PyPI lacks. Prints what a launch file declares and starts.

Run with `python -S`, it has none of our libraries, like the system's Python that apt's `ros2` uses.

    bare_launch.py SHARE_FOLDER LAUNCH_FILE [NAME:=VALUE ...]
"""

import json
import runpy
import sys
from importlib.util import find_spec
from types import SimpleNamespace
from unittest.mock import MagicMock

assert find_spec("numpy") is None
share, file, *given = sys.argv[1:]
ros = MagicMock()
for module in ("", ".actions", ".event_handlers", ".launch_context", ".launch_description"):
    sys.modules[f"launch{module}"] = ros
for module in ("launch.logging", "launch_ros.actions", "launch_ros.parameter_descriptions"):
    sys.modules[module] = ros
sys.modules["ament_index_python.packages"] = ros
ros.get_package_share_directory.return_value = share
ros.get_logger().error = print

runpy.run_path(f"{share}/launch/{file}")["generate_launch_description"]()
declared = {c.args[0]: c.kwargs["default_value"] for c in ros.DeclareLaunchArgument.call_args_list}
values = declared | dict(word.split(":=", 1) for word in given)
ros.OpaqueFunction.call_args.kwargs["function"](SimpleNamespace(launch_configurations=values))
commands = [call.kwargs["cmd"] for call in ros.ExecuteProcess.call_args_list]
commands += [[c.kwargs["executable"], *c.kwargs["arguments"]] for c in ros.Node.call_args_list]
print(json.dumps({"declared": list(declared), "commands": commands}))
