"""Studies on a real Dask scheduler, which listens on loopback only."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sim.study.test_command import MISSION, rows_of

from uav_router.cli.main import main
from uav_router.errors import InputError
from uav_router.sim.study import cluster

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.xdist_group("dask")

FAULTS = Path(__file__).parents[3] / "benchmarks" / "faults.py"


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
    )


@pytest.fixture(scope="module")
def two_workers():
    with local_cluster(2) as running:
        yield running


def without_cpu(folder):
    return sorted(tuple((row | {"cpu_s": ""}).values()) for row in rows_of(folder / "runs.csv"))


def test_a_study_is_the_same_as_on_one_machine_though_a_worker_is_killed(two_workers, tmp_path):
    (tmp_path / "m.json").write_text(json.dumps(MISSION))
    study, there = ["study", str(tmp_path / "m.json"), "--maps", "12", "--out"], tmp_path / "there"

    def kill_a_worker():
        for _ in range(6000):
            if rows_of(there / "runs.csv"):
                break
            time.sleep(0.02)
        os.kill(two_workers.workers[0].pid, signal.SIGKILL)
        return len(rows_of(there / "runs.csv"))

    with ThreadPoolExecutor(1) as killer:
        flown_before = killer.submit(kill_a_worker)
        assert main([*study, str(there), "--scheduler", two_workers.scheduler_address]) == 0
    assert 0 < flown_before.result() < 36
    assert main([*study, str(tmp_path / "here"), "--jobs", "1"]) == 0
    assert len(without_cpu(there)) == 36 and without_cpu(there) == without_cpu(tmp_path / "here")
    assert (there / "results.md").read_text() == (tmp_path / "here" / "results.md").read_text()


def test_the_fault_campaign_is_the_same_as_on_one_machine(two_workers):
    here, there = (
        subprocess.check_output([sys.executable, FAULTS, "--maps", "2", *where], text=True)
        for where in ([], ["--scheduler", two_workers.scheduler_address])
    )
    assert here == there and here.startswith("0 of 2 missions")


def test_a_run_that_fails_does_not_stop_the_others(two_workers):
    found = dict(cluster.ClusterWorkers(two_workers.scheduler_address).each(int, ["1", "x", "3"]))
    assert (found["1"], type(found["x"]), found["3"]) == (1, ValueError, 3)


def test_a_worker_with_other_code_is_refused_by_name(two_workers, monkeypatch):
    ours = cluster._installed() | {"numpy": "0.1"}
    monkeypatch.setattr(cluster, "_installed", lambda: ours)
    with pytest.raises(InputError, match=r"worker at tcp://127.* has numpy .* instead of 0\.1"):
        list(cluster.ClusterWorkers(two_workers.scheduler_address).each(int, ["1"]))


def test_no_scheduler_and_no_worker_are_told_apart(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        workers = cluster.ClusterWorkers(f"tcp://127.0.0.1:{mute.getsockname()[1]}")
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            list(workers.each(int, ["1"]))
    monkeypatch.undo()
    monkeypatch.setattr(cluster, "WORKER_S", 0.2)
    with local_cluster(0) as empty, pytest.raises(InputError, match="no worker joined"):
        list(cluster.ClusterWorkers(empty.scheduler_address).each(int, ["1"]))
