"""Numbers, and lists of them, as people type or paste them after a flag."""

import re
from itertools import pairwise
from typing import Any, get_args

from typer.core import TyperCommand

from heliosynth import InputError
from heliosynth._typed_numbers import (
    as_one_number,
    is_often_thousands,
    plain_number,
    warn_of_thousands,
)


class NumberReadingCommand(TyperCommand):
    """A command whose numeric options take decimal commas and thousands marks."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        declared = getattr(self.callback, "__annotations__", {})
        is_count = {
            flag: float not in kinds
            for option in self.params
            if (kinds := _types_in(declared.get(option.name)) & {int, float})
            for flag in option.opts
        }
        words = []
        for before, word in pairwise(["", *args]):
            flag, _, value = word.partition("=")
            if before in is_count:
                words.append(plain_number(word, before, before, whole=is_count[before]))
            elif value and flag in is_count:
                words.append(f"{flag}={plain_number(value, flag, flag, whole=is_count[flag])}")
            else:
                words.append(word)
        return super().parse_args(ctx, words)


def _types_in(annotation: Any) -> set[type]:
    if isinstance(annotation, type):
        return {annotation}
    return set().union(*map(_types_in, get_args(annotation)))


def parse_numbers(text: str | None, flag: str) -> list[float] | None:
    """Split at commas, or at semicolons or spaces, between which a comma is a decimal mark."""
    if text is None:
        return None
    body = text.replace("−", "-").strip(" \t\r\n[](),;")
    large = is_often_thousands(flag)
    if large:
        body = ";".join(map(as_one_number, re.split(r"\s*[;\t\n]\s*", body)))
        if re.fullmatch(r"\d+,\d+", body):
            return [float(plain_number(body, flag, flag))]
    words = re.split(r"[;\s]+", body)
    if len(words) < 2 or not all(re.fullmatch(r"[^,.]+,[^,.]+|[^,]+", word) for word in words):
        words = re.split(r"\s*[,;]\s*|\s+", body)
    if large:
        # The largest of the values stands for the list.
        warn_of_thousands(max(words, key=lambda word: _number(word, flag)), flag)
    return [_number(word, flag) for word in words]


def _number(word: str, flag: str) -> float:
    try:
        return float(word.replace(",", "."))
    except ValueError:
        raise InputError(
            f"{flag} has '{word}' where a number should be. Separate the numbers by commas, with a "
            "point for decimals: 0.52,0.51,..."
        ) from None
