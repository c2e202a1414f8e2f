"""JSON files: telling them from tables, and refusing those that no format knows."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from heliosynth import InputError
from heliosynth.readers._tables.decoding import Unrecognised

# A log's "[2020-01-31 ..." and a title's "[Station]" are no JSON.
_START = re.compile(r'\s*(?:\[\s*)*\{\s*["}]|\s*(?:\[\s*)+(?:["\]]|[-\d.]+\s*[,\]])')
_PROVIDERS_KEY = re.compile(r'"(?:inputs|parameter|utc_offset_seconds)"\s*:')
_ERROR_KEYS = ("reason", "message", "messages", "detail", "errors")
_MESSAGE_BYTES, _MESSAGE_LENGTH = 2**16, 600


def parse_json(name: str, text: str) -> Any:
    """Return what a JSON text holds, or None if the text is no JSON."""
    if not _START.match(text[:4096]):
        return None
    decoder, text = json.JSONDecoder(), text.strip()
    try:
        content, end = decoder.raw_decode(text)
    except (ValueError, RecursionError) as error:
        # In a folder, a broken record stops the reading, but a broken file of settings does not.
        kind = InputError if _PROVIDERS_KEY.search(text, 0, 4096) else Unrecognised
        raise kind(
            f"{name} is JSON, but damaged or truncated ({error}).",
            cure="Download or copy it again.",
        ) from error
    if end == len(text):
        return content
    if text.startswith("{"):
        raise Unrecognised(
            f"{name} holds several pieces of JSON, or JSON and other text.",
            cure="Give each download as a file of its own, or save the values as a CSV table with "
            "a date and a radiation column.",
        )
    return None


def member(content: Any, *keys: str) -> Any:
    """Return what lies under a chain of keys, or None if the content is not built so."""
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content


@contextmanager
def as_provided(name: str, provider: str) -> Iterator[None]:
    """Refuse a provider's JSON in which a member is missing, or is of another type."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(
            f"{name} is like {provider}'s JSON, but is damaged or edited ({error!r:.160}).",
            cure="Use the file as its provider gave it.",
        ) from error


def servers_message(body: bytes) -> str:
    """Return, as one short line, the message in a reply that holds no data; or nothing."""
    text = body[:_MESSAGE_BYTES].decode(errors="replace")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        title = re.search(r"(?is)<title>(.*?)</title>", text)
        said = title[1] if title else "" if re.match(r"\s*[<{\[]|.*\ufffd", text) else text
    else:
        said = _sentences(next(filter(None, (member(content, key) for key in _ERROR_KEYS)), ""))
    # Control characters would be commands to the user's terminal.
    return " ".join("".join(c if c.isprintable() else " " for c in said).split())[:_MESSAGE_LENGTH]


def _sentences(said: Any) -> str:
    """Spell a text, a list of texts, or FastAPI's list of objects with ``loc`` and ``msg``."""
    if isinstance(said, list):
        return " ".join(map(_sentences, said))
    if isinstance(said, dict) and "msg" in said:
        place = said.get("loc")
        return (
            f"{place[-1]}: {said['msg']}" if isinstance(place, list) and place else str(said["msg"])
        )
    return str(said)


def unknown_json(name: str, content: Any, providers: list[str]) -> Unrecognised:
    if said := next(filter(None, (member(content, key) for key in _ERROR_KEYS)), None):
        return Unrecognised(
            f"{name} is JSON that holds a server's message in place of data: {said!r:.300}.",
            cure="Correct the request, and download it again.",
        )
    return Unrecognised(
        f"{name} is JSON, but not a download from {', '.join(providers[:-1])} or {providers[-1]}.",
        cure="Save its values as a CSV table with a date and a radiation column.",
    )
