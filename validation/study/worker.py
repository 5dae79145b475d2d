"""A local worker process: tasks come in on standard input, and outcomes go back on standard output."""

import os
import pickle
import sys
import threading
from typing import BinaryIO

from mfisp.files.streams import outlive_readers
from mfisp.processes import private_input
from mfisp.validation.study.perform import perform


def serve() -> None:
    """The main thread only listens, so the worker ends when its parent does, even in the middle of a run."""
    outlive_readers()
    # What a method reads or prints must stay out of the conversation.
    requests, replies = private_input(), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    try:
        while True:
            threading.Thread(target=_answer, args=(replies, *pickle.load(requests))).start()
    finally:
        os._exit(0)


def _answer(replies: BinaryIO, packed: bytes, version: str) -> None:
    try:
        outcome = perform(packed, version)
        sys.stdout.flush()
        replies.write(pickle.dumps(outcome))
        replies.flush()
    except BaseException:
        os._exit(1)  # or else the parent would wait for ever


if __name__ == "__main__":
    serve()
