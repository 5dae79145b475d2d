from types import SimpleNamespace

import pytest
from support import PROVEN

from mfisp.cli import solve as command
from mfisp.solving import solver


@pytest.mark.parametrize(("limit", "left"), [(10, 7), (2, 0)])
def test_reading_counts_towards_the_time_limit(cli, monkeypatch, limit, left):
    limits, solve = [], solver.solve

    def solve_at_once(instance, method, time_limit, **_):
        limits.append(time_limit)
        return solve(instance, "hbica", iterations=1)

    monkeypatch.setattr(command, "time", SimpleNamespace(monotonic=iter([100.0, 103.0]).__next__))
    monkeypatch.setattr(solver, "solve", solve_at_once)
    assert cli("solve", PROVEN / "5x2-medium-1.json", "--time-limit", limit).status == 0
    assert limits == [left]
