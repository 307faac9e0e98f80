"""The values of flags."""

import argparse
import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

from mokp._errors import InputError, suggestion
from mokp._table.grid import folded


def count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError(f"expected a whole number of 0 or more, not {text!r}")
    return int(text)


def size(text: str) -> int:
    """Bytes, as in 500M or 2GiB."""
    match = re.fullmatch(r"(\d{1,18}(?:\.\d+)?(?:e\d\d?)?) ?(?:([kmgt])(i)?)?b?", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 2G, not {text!r}")
    power = "kmgt".index(match[2]) + 1 if match[2] else 0
    return int(Decimal(match[1]) * (1024 if match[3] else 1000) ** power)


def number(text: str, flag: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise InputError(f"{flag}: {text!r} is not a number") from None


def position(text: str, names: Sequence[str], flag: str) -> int:
    """The index of something given by its name, or by its number from 1."""
    text = text.strip()
    if text in names:
        return names.index(text)
    for index, name in enumerate(names):
        if folded(name) == folded(text):
            return index
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise InputError(f"{flag}: there is no {text!r}; {suggestion(text, names)}")
    if not 1 <= int(text) <= len(names):
        raise InputError(f"{flag}: {text} is not a number from 1 to {len(names):,}")
    return int(text) - 1


def parts(texts: Sequence[str]) -> list[str]:
    """The entries of a flag that may be repeated, and may hold a list with commas."""
    return [part.strip() for text in texts for part in text.split(",")]
