import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from mfisp.validation.study.experiment import experiment

pytest.importorskip("distributed")

LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_a_killed_dask_worker_loses_nothing(tmp_path, instance, gated, wait_for):
    processes = {}

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK_ONLY]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        process = subprocess.Popen(command, cwd=tmp_path, env=environment)
        processes[process.pid] = process

    def scheduler_address():
        try:
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    def callers(seed):
        return [int(path.name.split("-")[1]) for path in tmp_path.glob(f"calls/{seed}-*")]

    background = ThreadPoolExecutor(1)
    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = wait_for(scheduler_address)
        assert address.startswith("tcp://127.0.0.1:")
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        asked = {"instances": [instance], "methods": [gated], "runs": 5, "budget": 1000}
        running = background.submit(experiment, tmp_path / "out", scheduler=address, **asked)
        seed = wait_for(lambda: next((seed for seed in (2, 3) if callers(seed)), None))
        (victim,) = callers(seed)
        processes[victim].kill()
        processes[victim].wait()
        (tmp_path / "gate").touch()
        study = running.result(120)
    finally:
        for process in processes.values():
            process.kill()
            process.wait()
        background.shutdown(wait=False)
    assert not study.failures
    assert [run.seed for run in study.runs] == [1, 2, 3, 4, 5]
    assert len(callers(seed)) == 2
    assert experiment(tmp_path / "out", dry_run=True, **asked).estimate.stored == 5
