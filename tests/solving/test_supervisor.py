"""A solve inside someone else's program."""

import signal
import subprocess
import sys
import threading
import time

from support import PATIENCE

import mfisp
from mfisp.engine.run import Run
from mfisp.solving.supervisor import WORKER_NAME, supervise

POOL = f"""
import multiprocessing, pathlib, time
import mfisp

def work():
    sign = pathlib.Path("on")
    mfisp.solve(mfisp.generate(9, 2), "hbica", time_limit={PATIENCE}, on_progress=lambda _: sign.touch())

if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        (worker,) = multiprocessing.active_children()
        pool.apply_async(work)
        while not pathlib.Path("on").exists():
            time.sleep(0.02)
        worker.terminate()
        worker.join({PATIENCE} / 2)
        print(worker.exitcode)
        worker.kill()
"""


def test_sigterm_ends_a_pools_worker(tmp_path):
    (tmp_path / "host.py").write_text(POOL)
    printed = subprocess.check_output([sys.executable, "host.py"], cwd=tmp_path, text=True)
    assert printed.strip() == str(-signal.SIGTERM)


def wait_for_stop(run):
    while not run.should_stop():
        time.sleep(0.01)


def test_the_hosts_own_handler_is_called_and_put_back():
    calls = []

    def handler(number, _):
        calls.append(number)

    before = signal.signal(signal.SIGTERM, handler)
    try:
        run = Run(mfisp.generate(2, 1))
        assert supervise(wait_for_stop, run, lambda _: signal.raise_signal(signal.SIGTERM))
        assert (calls, signal.getsignal(signal.SIGTERM)) == ([signal.SIGTERM], handler)
    finally:
        signal.signal(signal.SIGTERM, before)


def test_a_method_that_was_left_behind_ends_at_its_next_look_at_the_run():
    native_call_ends = threading.Event()

    def method(run):
        native_call_ends.wait()
        wait_for_stop(run.phase())

    supervise(method, Run(mfisp.generate(2, 1), time_limit=0), None)
    left = [thread for thread in threading.enumerate() if thread.name == WORKER_NAME]
    native_call_ends.set()
    assert left
    for thread in left:
        thread.join(PATIENCE)
        assert not thread.is_alive()
