"""Writing files so that nothing is lost: refused early, and replaced in one step."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mfisp.errors import InputError


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output file that cannot be written, or that is one of the `inputs`."""
    try:
        for source in inputs:
            if path.exists() and source.exists() and path.samefile(source):
                raise InputError(f"{path}: this is the input itself; choose another output file")
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        if is_stream(path):
            return
        folder = Path(os.path.realpath(path)).parent
        if not folder.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which replaces `path` if the block ends well."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    folder = Path(tempfile.gettempdir()) if is_stream(path) else target.parent
    draft = folder / f".mfisp-{secrets.token_hex(6)}{path.suffix}"
    try:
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
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with atomically(path) as draft:
        draft.write_bytes(text.encode(encoding, errors="backslashreplace"))


def is_stream(path: Path) -> bool:
    """A device or a pipe must be written to, never replaced."""
    return os.path.exists(path) and not path.is_file() and not path.is_dir()
