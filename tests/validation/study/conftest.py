"""Methods are made inside fixtures, so that they reach the workers by value."""

import os
import time

import pytest
from support import PATIENCE

from mfisp import Plan, generate
from mfisp.engine.repair import repair


@pytest.fixture
def instance():
    return generate(5, 2, seed=1)


@pytest.fixture
def simple():
    def simple(instance, time_limit, seed):
        return repair(instance, Plan([]))

    return simple


@pytest.fixture
def gated(tmp_path):
    """A method that notes each call as `calls/SEED-PID`. From seed 2, it waits for the file `gate`."""
    calls, gate = tmp_path / "calls", tmp_path / "gate"
    calls.mkdir()

    def gated(instance, time_limit, seed):
        (calls / f"{seed}-{os.getpid()}").touch()
        while seed > 1 and not gate.exists():
            time.sleep(0.02)
        return repair(instance, Plan([]))

    return gated


@pytest.fixture
def wait_for():
    def wait(condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return found

    return wait
