"""Compiled kernels on disk: never stale, safe to share between processes, and optional."""

import ast
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from mfisp.engine.clock import clock

_LOCK_SECONDS = 10


class _SharedCache(FunctionCache):
    """numba writes an index and then its data, so two writers can cross them. A lock keeps them together."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        super().__init__(function)
        # The folder's name already stands for the sources, so neither their path nor their date matters.
        folder.mkdir(exist_ok=True)
        self._cache_path = str(folder)
        name = f"{function.__module__}.{self._impl.filename_base}"
        self._cache_file = IndexDataCacheFile(self._cache_path, name, source_stamp=folder.name)

    def _locked(self) -> FileLock:
        return FileLock(Path(self.cache_path, "lock"), timeout=_LOCK_SECONDS)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method first loads its whole compiler, which takes longer than a small solve.
            # Compiled code needs only the runtime.
            rtsys.initialize(context)
            with self._locked():
                return self._load_overload(signature, context)
        except Exception:  # A damaged file can raise anything while it is unpickled.
            with suppress(OSError), self._locked():
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        clock.pause()  # This is still part of compiling.
        try:
            with suppress(OSError), self._locked():
                super().save_overload(signature, compiled)
        finally:
            clock.resume()


def cache_for(function: Callable[..., Any]) -> FunctionCache | None:
    """The cache for a kernel, or None where no folder can be written."""
    root = _cache_root()
    if root is None:
        return None
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(root)
    try:
        return _SharedCache(function, root / _source_key(function.__module__))
    except (RuntimeError, OSError):
        return None
    finally:
        numba.config.CACHE_DIR = users_folder


@cache
def _source_key(module: str) -> str:
    """A hash of every source that a module's kernels can include. numba watches only their own."""
    reached, waiting = {module}, [module]
    while waiting:
        imported = _imports(waiting.pop()) - reached
        reached |= imported
        waiting += imported
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for name in sorted(reached):
        digest.update(_source(name))
    return digest.hexdigest()[:16]


@cache
def _source(module: str) -> bytes:
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(file).read_bytes() if file and file.endswith(".py") else b""


@cache
def _imports(module: str) -> frozenset[str]:
    """The modules of mfisp that `module` imports at its top level."""
    names: set[str] = set()
    for statement in ast.parse(_source(module)).body:
        if isinstance(statement, ast.Import):
            names.update(alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            for alias in statement.names:
                submodule = f"{statement.module}.{alias.name}"
                names.add(submodule if submodule in sys.modules else statement.module)
    return frozenset(name for name in names if name.startswith("mfisp."))


@cache
def _cache_root() -> Path | None:
    for folder in _candidate_folders():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _candidate_folders() -> Iterator[Path]:
    if chosen := os.environ.get("MFISP_CACHE_DIR"):
        yield Path(chosen)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "mfisp")
    with suppress(RuntimeError, KeyError):  # no home folder at all
        if (folder := user_cache_path("mfisp")).is_absolute():
            yield folder
    if hasattr(os, "getuid"):
        with suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"mfisp-kernels-{os.getuid()}")
            folder.mkdir(mode=0o700, exist_ok=True)
            # Cached kernels are code, so a folder that anyone else could have filled is no use.
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield folder
