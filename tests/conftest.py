from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from support import PATIENCE

from mfisp.cli.app import run

settings.register_profile("any speed", deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("any speed")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True, scope="session")
def _patience():
    """mfisp's own limits on time would cut a proof short on a slow machine."""
    with pytest.MonkeyPatch.context() as patch:
        for limit in (
            "solving.solver.DEFAULT_TIME_LIMIT",
            "validation.comparison.DEFAULT_TIME_LIMIT",
            "validation.certification.judging._PROOF_SECONDS",
            "validation.study.cluster._CONNECT_SECONDS",
        ):
            patch.setattr(f"mfisp.{limit}", float(PATIENCE))
        yield


@pytest.fixture
def cli(capsys):
    """Run an `mfisp` command in this process."""

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
