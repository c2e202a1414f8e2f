"""The captions and findings of the generators, made from stored tables and facts."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_AGUIAR = "MTM-3 (Aguiar)"
_METHOD_TITLES = {
    "persistent": "Persistent",
    "graham": "Graham",
    "graham-fixed": "Graham (fixed φ)",
    "graham-arma": "Graham (ARMA)",
    "gumbel": "Gumbel mapping",
    "aguiar": _AGUIAR,
    "aguiar-free-months": "MTM-3 (Aguiar, free months)",
    "mtm1": "MTM-1",
    "mtm2": "MTM-2",
    "mtm3": _AGUIAR,
    "mtm4": "MTM-4",
    "mtm5": "MTM-5",
    "markov": "Markov",
    "markov-equal20": "Markov (20 equal classes)",
    "markov-equal-months": "Markov (equal months)",
    "markov-fixed10": "Markov (10 fixed classes)",
    "markov-fixed20": "Markov (20 fixed classes)",
    "adaro": "Adaro",
    "two-state": "Two-state",
}


def method_title(method: str) -> str:
    """Return the name under which pages, legends and findings show a daily generator.

    Stored tables, file names, config keys and flags use the method's registered name instead.
    ``aguiar`` and ``mtm3`` are one method, so they have one title.

    Args:
        method: A method's registered name, such as ``mtm3``.

    Returns:
        Its title, such as "MTM-3 (Aguiar)". Any other text is returned as it is, so a plug-in's
        method keeps its registered name, and so does a label such as "measured".
    """
    return _METHOD_TITLES.get(method, method)


def input_in_words(facts: Mapping[str, Any]) -> str:
    """Say what a model rests on, and whether that is a satellite's.

    Args:
        facts: Those of ``DailyModel.input_facts``.

    Returns:
        One or two sentences.
    """
    satellite, ground_years = facts["satellite"], facts["ground_years"]
    source = "reanalysis" if facts.get("reanalysis") else "satellite"
    if facts["fitted_to"] == "days" and facts.get("typical_year"):
        data = f"a {source}'s typical year" if satellite else "a typical year (partly modelled)"
    elif facts["fitted_to"] == "days":
        kind = source if satellite else "measured"
        data = f"{facts['record_years'] or 0:.1f} years of {kind} days"
    else:
        quantity = " of sunshine" if facts["from_sunshine"] else ""
        data = f"twelve monthly means{quantity}{f' from a {source}' if satellite else ''}"
    if not satellite:
        return f"The model rests on {data}."
    if ground_years:
        return f"The model rests on {data}, adapted to {ground_years:.1f} measured years."
    if facts.get("reanalysis"):
        return (
            f"The model rests on {data}, not on measurements. They come from a weather model, and "
            "are not corrected."
        )
    return (
        f"The model rests on {data}, not on measurements. They are corrected for the usual "
        "errors of satellites, but not for those of this place."
    )


def library_captions() -> dict[str, str]:
    """Return the captions of the tables of Markov libraries.

    Returns:
        A caption for each table of ``tabulate_libraries``, by the table's name.
    """
    return {
        "classes": "Each class of monthly mean Kt that has months.",
        "transitions": "Counts and probabilities by cell.",
        "stationary": "Long-run share of days in each state.",
        "matrices": "Whole matrices, by the newest day alone.",
    }


def class_months_in_words(class_months: Sequence[int]) -> str:
    """Say how many months each class of a counted Markov library holds, and how many are thin.

    Args:
        class_months: ``MarkovLibrary.class_months``.

    Returns:
        One or two sentences.
    """
    from heliosynth.generators._markov.library import LEAST_CLASS_MONTHS

    counts = ", ".join(map(str, class_months))
    sentence = f"From dull to clear, the library's classes hold {counts} months."
    if not (thin := sum(months < LEAST_CLASS_MONTHS for months in class_months)):
        return sentence
    return (
        f"{sentence} {thin} of the {len(class_months)} {'is' if thin == 1 else 'are'} thin, with "
        f"fewer than {LEAST_CLASS_MONTHS} months, which is too few for a reliable matrix."
    )


def two_state_captions() -> dict[str, str]:
    """Return the captions of the two-state generator's tables.

    Returns:
        A caption for each table of ``two_state_tables``, by the table's name.
    """
    return {
        "days": "Synthetic days, with whatever weather the inputs allow.",
        "seasons": "Chances that good (alpha) and bad (delta) days repeat, and shares of bad days.",
        "months": "Mean daily beam and global energy, as put in and as simulated.",
        "persistence": "Kt and spells of bad days (long ones last five days or more), beside days "
        "without memory.",
        "histograms": "Shares of days by Kt, in two quarters.",
        "spells": "Shares of bad spells that last at least so long.",
        "convergence": "How the first years of the series approach the inputs (Tables 3 and 4 of "
        "the paper).",
    }


def bad_spells_in_words(persistence: "pd.DataFrame") -> str:
    """Say how many days are bad, and how long their spells last.

    Args:
        persistence: That table of ``two_state_tables``, with ``series`` as its index or a column.

    Returns:
        One or two sentences.
    """
    if "series" in persistence:
        persistence = persistence.set_index("series")
    spell = persistence["mean_bad_spell_days"].dropna()
    places = {
        "measured": "in the record",
        "two-state": "in the two-state model",
        "independent": "if days were independent",
    }
    lengths = [f"{spell[name]:.1f} days {place}" for name, place in places.items() if name in spell]
    spells = f" Such spells last on average {', '.join(lengths)}." if lengths else ""
    return (
        "The sun shines for less than half of the day on about "
        f"{100 * persistence['bad_share'].iloc[0]:.0f} % of days.{spells}"
    )


def persistent_training_in_words(facts: Mapping[str, Any]) -> str:
    """Say how much the method ``persistent`` was trained on.

    Args:
        facts: Those of ``learn_persistent_model``.

    Returns:
        One sentence.
    """
    return f"The model was trained on {facts['years']:.0f} years of {facts['stations']} stations."


def hourly_training_in_words(facts: Mapping[str, Any]) -> str:
    """Say how many stations the hourly model was learned from.

    Args:
        facts: Those of ``learn_hourly_model``.

    Returns:
        One sentence.
    """
    return f"The hourly model was learned from {facts['stations']} stations."
