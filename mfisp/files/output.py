"""Writing files so that nothing is lost: refused early, and replaced in one step."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mfisp.errors import InputError
from mfisp.paths import names_a_device, try_writing_in, unused_name

_ON_WINDOWS = sys.platform == "win32"


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output file that cannot be written, or that is one of the `inputs`."""
    try:
        for source in inputs:
            if path.exists() and source.exists() and path.samefile(source):
                raise InputError(f"{path}: this is the input itself; choose another output file")
        if _ON_WINDOWS and path.suffix and names_a_device(path.name):  # A bare `nul` is meant as the device.
            raise InputError(f"{path}: cannot be written: Windows takes this name for a device")
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        if is_stream(path):
            return
        folder = Path(os.path.realpath(path)).parent
        if not folder.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        try_writing_in(folder)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which replaces `path` if the block ends well."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    folder = Path(tempfile.gettempdir()) if is_stream(path) else target.parent
    draft = unused_name(folder, suffix=path.suffix)
    try:
        if target.is_file():  # This shows whether Excel holds it, before any file of a set is replaced.
            target.open("rb+").close()
        yield draft
        if is_stream(path):
            path.write_bytes(draft.read_bytes())
            return
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        hint = " (is it open in another program?)" if isinstance(error, PermissionError) else ""
        raise InputError(f"{path}: cannot be written: {error.strerror or error}{hint}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with atomically(path) as draft:
        draft.write_bytes(text.encode(encoding, errors="backslashreplace"))


def is_stream(path: Path) -> bool:
    """A device or a pipe must be written to, never replaced."""
    return os.path.exists(path) and not path.is_file() and not path.is_dir()
