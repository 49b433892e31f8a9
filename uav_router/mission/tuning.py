"""Settings of the algorithms. Each is a mission key under `tuning` and a ROS parameter."""

from typing import Literal

from pydantic import Field

from uav_router.files.schema import Strict


class Tuning(Strict):
    wind_source: Literal["estimate", "supplied", "none"] = Field(
        "estimate",
        description="estimate: from attitude and motion. supplied: PX4's estimate, or the true "
        "wind in the built-in simulator. none: plan as if in still air",
    )
    online_replanning: bool = Field(True, description="paper: choose the goal again in flight")
    alpha: float = Field(2.0, ge=0.1, description="paper: the shortest replanning interval, s")
    beta: float = Field(1.0, ge=0, description="paper: how much a low risk lengthens it")
    longest_interval: float = Field(20.0, ge=0.1, description="paper: the longest interval, s")
    candidates: int = Field(6, ge=2, description="paper: how many nearest goals are rolled out")
    cell_side: float = Field(
        0.0, ge=0, description="paper, greedy: the hexagons' side, m; 0 scales it to the area"
    )
    search_effort: float = Field(1.0, gt=0, le=100, description="tour: scales each route search")
    heartbeat_period: float = Field(0.5, ge=0.1, le=5, description="Between heartbeats, s")
    peer_timeout: float = Field(
        3.0, ge=1, description="Silence after which a peer on a healthy radio counts as gone, s"
    )
    round_deadline: float = Field(3.0, ge=0.5, description="Longest wait in a step of a round, s")
    clock_tolerance: float = Field(2.0, ge=0, description="How far vehicles' clocks may differ, s")
    calm_time: float = Field(
        15.0,
        ge=0,
        description="How long a wind must be back under the limit before work goes on, s",
    )
