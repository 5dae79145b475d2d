"""What Windows makes of names and folders."""

import re
import secrets
from pathlib import Path

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def names_a_device(name: str) -> bool:
    """Whether Windows takes a file of this name for a device, as it does `con` and `nul.json`."""
    return bool(_DEVICE.fullmatch(name))


def unused_name(folder: Path, prefix: str = ".mfisp-", suffix: str = "") -> Path:
    """`tempfile` takes Windows' refusal of a folder for a name in use, and tries two billion others."""
    return folder / f"{prefix}{secrets.token_hex(6)}{suffix}"


def try_writing_in(folder: Path) -> None:
    """Raises OSError if no file can be made there."""
    trial = unused_name(folder)
    trial.touch(exist_ok=False)
    trial.unlink()
