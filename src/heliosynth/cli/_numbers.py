"""Lists of numbers as people type or paste them."""

import re

from heliosynth import InputError


def parse_numbers(text: str | None, flag: str) -> list[float] | None:
    """Split at commas, or at semicolons or spaces, between which a comma is a decimal mark."""
    if text is None:
        return None
    body = text.replace("−", "-").strip(" \t\r\n[](),;")
    words = re.split(r"[;\s]+", body)
    if len(words) > 1 and all(re.fullmatch(r"[^,.]+,[^,.]+|[^,]+", word) for word in words):
        words = [word.replace(",", ".") for word in words]
    else:
        words = re.split(r"\s*[,;]\s*|\s+", body)
    return [_number(word, flag) for word in words]


def _number(word: str, flag: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise InputError(
            f"{flag} has '{word}' where a number should be. Separate the numbers by commas, with a "
            "point for decimals: 0.52,0.51,..."
        ) from None
