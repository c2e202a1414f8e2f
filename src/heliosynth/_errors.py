"""The errors and warnings that are addressed to users."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from heliosynth._setting_names import PLAIN_WORDS, naming, redirected

BAD_INPUT_STATUS = 2


class InputError(ValueError):
    """A file, option or setting is wrong. The message names the place and the cure.

    Attributes:
        problem: What is wrong, and where. It includes the cure if that is not given separately.
        cure: What to do about it. The message is the problem followed by the cure.
        settings: The settings that can correct it, by their names in the library, such as
            ``("time_zone",)``. It is empty if the cure is not a setting.
    """

    def __init__(self, problem: str = "", settings: Iterable[str] = (), *, cure: str = "") -> None:
        super().__init__(f"{problem} {cure}" if cure else problem)
        self.problem, self.cure = problem, cure
        self.settings = tuple(map(redirected, settings))


class NotEnoughData(InputError):
    """The input is valid but does not allow this step. A study leaves the step out and goes on."""


class HeliosynthWarning(UserWarning):
    """The result stands, but rests on something that the user should know."""

    _plain_words: str | None = None


def warn(message: str | Callable[[], str]) -> None:
    """Tell the user: on standard error from a command, among the stage's notes in a study.

    A warning that names a setting and can reach a client's page is given as a function that makes
    the text. It is then made a second time, in plain words, for that page.
    """
    warning = HeliosynthWarning(message if isinstance(message, str) else message())
    if not isinstance(message, str):
        with naming(PLAIN_WORDS):
            warning._plain_words = message()
    warnings.warn(warning, stacklevel=3)


@contextmanager
def warnings_about(subject: str) -> Iterator[None]:
    """Name the subject of each warning in the block, where it is not the user's own station."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for warning in caught:
        warn(f"{subject}: {warning.message}")


@contextmanager
def noted_warnings() -> Iterator[list[str]]:
    """Show the block's warnings as usual, and list those for users in plain words."""
    notes: list[str] = []
    show = warnings.showwarning

    def note(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if isinstance(message, HeliosynthWarning):
            notes.append(message._plain_words or str(message))
        show(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.showwarning = note
        yield notes


def did_you_mean(word: str, choices: list[str]) -> str:
    """Return a sentence that offers the choice nearest to a mistyped word, or all of them."""
    from difflib import get_close_matches

    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(choices)}."


def refusal_reason(problem: Mapping[str, Any]) -> str:
    """Return what one of pydantic's errors says, without the label that it gives our own words."""
    return str(problem["msg"]).removeprefix("Value error, ")


def check_format_version(source: object, version: int, newest: int) -> None:
    """Refuse a stored file whose format is newer than the newest that this release reads."""
    if version > newest:
        raise InputError(
            f"{source} has format version {version}, and this heliosynth reads up to {newest}. "
            "Upgrade heliosynth."
        )
