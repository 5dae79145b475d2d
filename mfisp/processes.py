"""Starting another Python with this one's packages, and listening to the parent from there."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

# Ctrl-C is for the parent alone. Windows has no sessions, and other systems have no such flag.
_OWN_GROUP_ON_WINDOWS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


def find_python() -> str:
    """In a program that embeds Python, `sys.executable` may be that program, or nothing at all."""
    if not hasattr(sys, "frozen"):  # A bundled program has no interpreter that takes arguments.
        if Path(sys.executable or "").name.lower().startswith("python"):
            return sys.executable
        name = f"python{sys.version_info.major}.{sys.version_info.minor}"
        for prefix in (sys.exec_prefix, sys.base_exec_prefix):
            for place in ("python.exe", "Scripts/python.exe", f"bin/{name}"):
                if os.path.isfile(path := Path(prefix, place)):
                    return str(path)
    raise FileNotFoundError(
        f"there is no Python to start: {sys.executable or 'this program'} only embeds one"
    )


def start_python(
    arguments: Sequence[str], stdout: int, stderr: int | None, variables: Mapping[str, str] | None = None
) -> "subprocess.Popen[bytes]":
    """Its standard input is a pipe, which ends when this process does, however that ends."""
    return subprocess.Popen(
        [find_python(), "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        env={**os.environ, **(variables or {}), "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,
        creationflags=_OWN_GROUP_ON_WINDOWS,
    )


def private_input() -> BinaryIO:
    """The pipe from the parent. Standard input is empty from now on.

    On Windows, loading OpenBLAS looks at standard input, and so hangs while another thread is reading it.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe
