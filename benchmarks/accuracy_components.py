"""How well the tests of beam and diffuse find faults: python benchmarks/accuracy_components.py

Each fault is put into every month of three real hourly records in turn. A sunny hour has a Kt above
0.6 and a DNI above 400 W/m² before the fault, with the sun more than 10° high.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd
from hourly_records import sources

from heliosynth import Record
from heliosynth.quality import QualitySettings, ValidatedRecord, validate_record

_STATIONS = ("gobabeb", "graaff_reinet", "lyngby")
_TESTS_ONLY = QualitySettings(check_health=False)
_LEAST_SUNNY_HOURS = 20
_Change = Callable[[pd.DataFrame], pd.DataFrame]


def _scaled(factor: float, *names: str) -> _Change:
    return lambda hours: hours.assign(**{f"{n}_wh_m2": factor * hours[f"{n}_wh_m2"] for n in names})


def _unshaded(hours: pd.DataFrame) -> pd.DataFrame:
    return hours.assign(dhi_wh_m2=hours["ghi_wh_m2"])


# Each fault, and the cause that should be named.
_FAULTS: dict[str, tuple[_Change, str]] = {
    "Stalled tracker": (lambda hours: _scaled(0, "dni")(_unshaded(hours)), "tracker"),
    "Beam 30 % low": (_scaled(0.7, "dni"), "beam"),
    "Unshaded diffuse sensor": (_unshaded, "diffuse"),
    "Beam doubled": (_scaled(2, "dni"), "beam"),
    "Beam 15 % low": (_scaled(0.85, "dni"), "beam"),
    "Diffuse halved": (_scaled(0.5, "dhi"), "diffuse"),
    "Global 20 % low": (_scaled(0.8, "ghi"), "global"),
    "Global 20 % high": (_scaled(1.2, "ghi"), "global"),
    "Beam and diffuse 30 % low": (_scaled(0.7, "dni", "dhi"), "beam and diffuse"),
    "Clock an hour ahead": (lambda hours: hours.shift(1), "clock"),
}


def _sunny(validated: ValidatedRecord) -> pd.Series:
    return validated.flags.eval("kt > 0.6 and dni_w_m2 > 400 and zenith_deg < 80 and dhi_w_m2 > 0")


def _marked(validated: ValidatedRecord) -> pd.Series:
    return (validated.frame[["dni_code", "dhi_code"]] != 9).any(axis=1)


def _months(record: Record) -> Iterator[tuple[Record, pd.Series]]:
    """Yield each month with enough sunshine, and its sunny hours."""
    sunny = _sunny(validate_record(record, _TESTS_ONLY))
    for _, hours in record.frame.resample("MS"):
        if sunny[hours.index].sum() >= _LEAST_SUNNY_HOURS:
            yield replace(record, frame=hours), sunny[hours.index]


def main() -> None:
    warnings.simplefilter("ignore")
    records = {name: source.read() for name, source in sources().items() if name in _STATIONS}
    print(
        "| Record as measured | Sunny hours marked | Months | Months with over 2 % | Median month |"
    )
    print("|---|---|---|---|---|")
    for name, record in records.items():
        validated = validate_record(record, _TESTS_ONLY)
        marked = _marked(validated)[_sunny(validated)]
        months = marked.resample("MS").agg(["sum", "size"]).query(f"size >= {_LEAST_SUNNY_HOURS}")
        shares = months["sum"] / months["size"]
        cells = f"{marked.mean():.2%}", len(months), (shares > 0.02).sum()
        print(f"| {name} | {' | '.join(map(str, cells))} | {shares.median():.2%} |")
    trials = [trial for record in records.values() for trial in _months(record)]
    print(
        f"\n| Fault, {len(trials)} months | Sunny hours marked | Worst month "
        "| Right cause | None named | Wrong cause |"
    )
    print("|---|---|---|---|---|---|")
    for name, (change, cause) in _FAULTS.items():
        marks, named = [], Counter[str]()
        for month, sunny in trials:
            validated = validate_record(replace(month, frame=change(month.frame)), _TESTS_ONLY)
            marks.append(_marked(validated)[sunny])
            found = next(iter(validated.events.nlargest(1, "days")["cause"]), "unclear")
            named["right" if found == cause else "none" if found == "unclear" else "wrong"] += 1
        shares = pd.concat(marks).mean(), min(one.mean() for one in marks)
        causes = (f"{named[kind] / len(trials):.0%}" for kind in ("right", "none", "wrong"))
        print(f"| {name} | {shares[0]:.1%} | {shares[1]:.0%} | {' | '.join(causes)} |")


if __name__ == "__main__":
    main()
