"""The text of a CSV file, which may be in Unicode or in a code page that nothing in it names."""

import re
from contextlib import suppress

from mfisp.errors import InputError, brief
from mfisp.files.text import decode, unicode_encoding

_SAMPLE = 200_000
_SYMBOLS = "£°§«»·×®©½¼¾²³ºª¡¿´"
_WESTERN_MARKS = _SYMBOLS + "€–—‘’“”„…•™\xa0"


def decode_table(data: bytes, encoding: str | None) -> str:
    """Unicode shows itself, so `encoding` applies only to files that are not in Unicode."""
    if unicode_encoding(data) != "utf-8":
        return decode(data)
    with suppress(UnicodeDecodeError):
        return data.decode()
    encoding = encoding or _code_page(data)
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line} is not valid {encoding} text; set encoding to the file's own"
        ) from None


def _code_page(data: bytes) -> str:
    """Statistical detection is unreliable on a few names among numbers, so it only makes a suggestion."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[: max(1, _SAMPLE * len(lines) // len(data))])
    fitting = [name for name, fits in (("cp1252", _is_western), ("gb18030", _is_chinese)) if fits(sample)]
    if len(fitting) == 1:
        return fitting[0]
    if not fitting:
        from charset_normalizer import from_bytes

        fitting = [match.encoding for match in from_bytes(sample[:_SAMPLE])][:2] or ["cp1252"]
    shown = brief(lines[0].decode(errors="replace"))
    choices = " or ".join(f"encoding={name}" for name in fitting)
    raise InputError(
        f"the encoding of {shown} is unclear; save the file as UTF-8, or set it, such as {choices}"
    )


def _is_western(data: bytes) -> bool:
    """Accented letters come in short runs, inside words that have plain letters too."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return False
    if re.search("Ã[\xa0-\xbf]|[a-zA-Z][£³¹¿][a-zA-Z]|£[^\x00-\x7f\xa0]", text):
        return False  # partly UTF-8, or Central European letters
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        letters = [char for char in run[0] if char not in _WESTERN_MARKS]
        neighbours = text[max(0, run.start() - 1) : run.start()] + text[run.end() : run.end() + 1]
        in_word = any(char.isalpha() for char in neighbours)
        if sum(char in _SYMBOLS for char in run[0]) > 1:
            return False
        if len(letters) > 3 or not all(char.isalpha() for char in letters):
            return False
        if len(run[0]) > 1 and letters and not in_word and "\xa0" not in run[0]:
            return False
    return True


def _is_chinese(data: bytes) -> bool:
    """Chinese text keeps to the common characters of GB2312, which other alphabets' bytes seldom make."""
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return False
    wide = re.sub(r"[\x00-\x7f]+", "", re.sub(r"(?<=[A-Za-z])[^\x00-\x7f](?=[a-z])", "", text))
    leads = wide.encode("gb2312", errors="ignore")[::2]
    common = sum(lead in (0xA1, 0xA3) or 0xB0 <= lead <= 0xD7 for lead in leads)
    # Korean uses the first half of the same codes.
    could_be_korean = len(set(wide)) >= 5 and max(leads, default=0) <= 0xC8
    return common > 0.6 * len(wide) and not could_be_korean
