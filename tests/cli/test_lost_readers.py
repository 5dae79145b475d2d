"""A command finishes its work when nobody reads what it prints."""

import json
import os
import subprocess
import sys

import pytest
from support import PROVEN

import mfisp

INSTANCE = PROVEN / "5x2-medium-1.json"
SOLVE = ["solve", INSTANCE, "--method", "hbica", "--iterations", "3", "-o", "plan.json"]
STUDY = ["experiment", INSTANCE, "--methods", "hbica", "--iterations", "3", "--runs", "2", "--workers", "1"]
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


@pytest.fixture
def run(tmp_path):
    def command(arguments, redirection="", **streams):
        line = ["sh", "-c", f'exec "$@" {redirection}', "sh", sys.executable, "-m", "mfisp", *arguments]
        return subprocess.run(line, cwd=tmp_path, text=True, check=False, **streams)

    return command


@pytest.fixture
def unread_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("redirection", ["2>&1", ">&- 2>&- <&-"])
def test_solve_writes_its_plan(run, tmp_path, unread_pipe, redirection):
    assert run(SOLVE, redirection, stdout=unread_pipe).returncode == 0
    assert mfisp.check(mfisp.read(INSTANCE), mfisp.read_plan(tmp_path / "plan.json")).feasible


@pytest.mark.parametrize("redirection", ["2>&1", ">&- 2>&-"])
def test_a_study_finishes(run, tmp_path, unread_pipe, redirection):
    assert run(STUDY, redirection, stdout=unread_pipe).returncode == 0
    assert json.loads((tmp_path / "study" / "summary.json").read_text())["finished"] == 2


def test_progress_stays_out_of_the_json_when_standard_error_is_closed(run):
    assert json.loads(run([*SOLVE, "--json"], "2>&-", stdout=subprocess.PIPE).stdout)["method"] == "hbica"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_result_that_cannot_be_stored_is_an_error(run):
    finished = run(["--version"], ">/dev/full", stderr=subprocess.PIPE)
    assert finished.returncode == 2
    assert finished.stderr == "Error: standard output cannot be written: No space left on device\n"
