"""A user's text, made safe to show."""

import unicodedata

_REORDERING_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def plain(text: object) -> str:
    """`text` on one line, with control characters spelt out."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs") or char in _REORDERING_MARKS else char
        for char in str(text)
    )
