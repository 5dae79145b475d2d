import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import PATIENCE

from mfisp import InputError
from mfisp.validation.study.experiment import experiment

pytest.importorskip("distributed")

LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
DASK = "from dask.__main__ import main; main()"
WITHOUT_MFISP = "import sys; sys.modules['mfisp'] = None; "


class Cluster:
    """Dask processes on loopback."""

    def __init__(self, folder, wait_for):
        self.folder, self.wait_for, self.processes = folder, wait_for, {}

    def start_scheduler(self, has_mfisp=True):
        self._start(has_mfisp, "scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        self.address = self.wait_for(self._scheduler_address)
        assert self.address.startswith("tcp://127.0.0.1:")

    def start_worker(self, has_mfisp=True):
        self._start(has_mfisp, "worker", self.address, "--nthreads", "1", "--no-nanny")

    def _start(self, has_mfisp, *arguments):
        command = [
            sys.executable,
            "-c",
            DASK if has_mfisp else WITHOUT_MFISP + DASK,
            *arguments,
            *LOOPBACK_ONLY,
        ]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        process = subprocess.Popen(command, cwd=self.folder, env=environment)
        self.processes[process.pid] = process

    def _scheduler_address(self):
        try:
            return json.loads((self.folder / "scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    def kill(self, pid):
        self.processes[pid].kill()
        self.processes[pid].wait()


@pytest.fixture
def cluster(tmp_path, wait_for):
    cluster = Cluster(tmp_path, wait_for)
    yield cluster
    for pid in cluster.processes:
        cluster.kill(pid)


@pytest.fixture
def start_study(tmp_path, cluster):
    background = ThreadPoolExecutor(1)
    yield lambda **asked: background.submit(experiment, tmp_path / "out", scheduler=cluster.address, **asked)
    background.shutdown(wait=False)


def test_a_killed_dask_worker_loses_nothing(tmp_path, cluster, start_study, instance, gated, wait_for):
    def callers(seed):
        return [int(path.name.split("-")[1]) for path in tmp_path.glob(f"calls/{seed}-*")]

    cluster.start_scheduler()
    for _ in range(2):
        cluster.start_worker()
    asked = {"instances": [instance], "methods": [gated], "runs": 5, "budget": PATIENCE}
    running = start_study(**asked)
    seed = wait_for(lambda: next((seed for seed in (2, 3) if callers(seed)), None))
    (victim,) = callers(seed)
    cluster.kill(victim)
    (tmp_path / "gate").touch()
    study = running.result(PATIENCE)
    assert not study.failures
    assert [run.seed for run in study.runs] == [1, 2, 3, 4, 5]
    assert len(callers(seed)) == 2
    assert experiment(tmp_path / "out", dry_run=True, **asked).estimate.stored == 5


def test_a_worker_without_mfisp_is_named(cluster, start_study, instance, simple):
    cluster.start_scheduler()
    cluster.start_worker(has_mfisp=False)
    with pytest.raises(InputError, match=r"worker tcp://127.0.0.1:\d+ cannot import mfisp"):
        start_study(instances=[instance], methods=[simple], runs=2).result(PATIENCE)


def test_the_scheduler_needs_no_mfisp(cluster, start_study, instance, simple):
    cluster.start_scheduler(has_mfisp=False)
    cluster.start_worker()
    assert (
        len(
            start_study(instances=[instance], methods=[simple], runs=2, budget=PATIENCE).result(PATIENCE).runs
        )
        == 2
    )
