"""The tests' flags and speed beside pvanalytics and bsrn: python benchmarks/peers_validation.py

It reads the BSRN files of HELIOSYNTH_DATA, and needs `pip install bsrn==0.2.1`. Every daylight
minute on which a flag differs is put down to a known difference of definition, or counted as
unexplained.
"""

import warnings
import zipfile
from collections import Counter
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from bsrn.qc.wrapper import run_qc
from hourly_records import data_folder
from pvanalytics.quality import irradiance
from pvlib import solarposition
from speed import seconds

from heliosynth import Record
from heliosynth.quality import QualitySettings, validate_record
from heliosynth.readers import read_record
from heliosynth.solar import SOLAR_CONSTANT_W_M2, elevation_m

_FILES = {
    "Payerne": ("formats.zip", "bsrn_archive/bsrn-pay0616.dat.gz"),
    "Brasília": ("formats.zip", "bsrn_pangaea/BRB_radiation_2019-04.tab"),
    "De Aar": ("formats_more.zip", "DAA_radiation_2020-01.tab"),
}
_BSRN_FLAGS = {
    **{
        f"{ours}_{limit}": [f"flag{short}{theirs}"]
        for ours, theirs in (("ghi", "GHI"), ("dni", "BNI"), ("dhi", "DHI"))
        for limit, short in (("possible", "PPL"), ("rare", "ERL"))
    },
    "closure": ["flag3lowSZA", "flag3highSZA"],
    "diffuse_ratio": ["flagKlowSZA", "flagKhighSZA"],
    "clear_diffuse_ratio": ["flagKKt"],
    "kn_below_kt": ["flagKbKt"],
    "kn_limit": ["flagKb"],
    "kt_limit": ["flagKt"],
    "tracker": ["flagTracker"],
}
# bsrn's solar constant is 1361.1 W/m², ours 1367, and its Earth-sun distance is an approximation.
_NEAR_A_LIMIT = 0.006


def _irradiance(record: Record) -> pd.DataFrame:
    """Return the minutes in W/m², labelled at their middles as both peers expect."""
    frame = 60 * record.frame[["ghi_wh_m2", "dni_wh_m2", "dhi_wh_m2"]]
    middles = (frame.index - record.step / 2).as_unit("ns")
    return frame.round(6).set_axis(["ghi", "bni", "dhi"], axis=1).set_axis(middles)


def _run_bsrn(record: Record, frame: pd.DataFrame) -> pd.DataFrame:
    site = record.site
    return run_qc(frame.copy(), lat=site.latitude, lon=site.longitude, elev=elevation_m(site))


def _by_bsrn(record: Record, frame: pd.DataFrame) -> pd.DataFrame:
    flags = _run_bsrn(record, frame)
    return pd.DataFrame({test: flags[names].any(axis=1) for test, names in _BSRN_FLAGS.items()})


def _by_pvanalytics(record: Record, frame: pd.DataFrame) -> pd.DataFrame:
    zenith = solarposition.spa_python(frame.index, record.site.latitude, record.site.longitude)[
        "zenith"
    ]
    normal = SOLAR_CONSTANT_W_M2 / solarposition.nrel_earthsun_distance(frame.index) ** 2
    values = {"ghi": frame["ghi"], "dhi": frame["dhi"], "dni": frame["bni"]}
    passes: dict[str, pd.Series] = {}
    for limit, name in (("possible", "physical"), ("rare", "extreme")):
        found = irradiance.check_irradiance_limits_qcrad(zenith, normal, **values, limits=name)
        passes |= {f"{one}_{limit}": flags for one, flags in zip(values, found, strict=True)}
    ratios = irradiance.check_irradiance_consistency_qcrad(zenith, **values, outside_domain=True)
    return ~pd.DataFrame(passes | dict(zip(("closure", "diffuse_ratio"), ratios, strict=True)))


def _reasons(test: str, flags: pd.DataFrame, near: pd.Series) -> dict[str, pd.Series]:
    """Return the rows in which each known difference of definition can change a test's flag."""
    ghi, dni, dhi = (flags[f"{name}_w_m2"] for name in ("ghi", "dni", "dhi"))
    total = dhi + dni * np.cos(np.radians(flags["zenith_deg"]))
    own = flags.get(f"{test.split('_')[0]}_w_m2")
    reasons = {"a missing value": (ghi + dni + dhi if own is None else own).isna()}
    if test == "closure":
        reasons["only one of GHI and the sum is above 50 W/m²"] = (ghi > 50) != (total > 50)
    if own is not None:
        reasons["a value exactly on the lower limit"] = own.round(6).isin([-2, -4])
    reasons["the minute of sunrise or sunset"] = flags["zenith_deg"] > 89.9
    return reasons | {"within 0.6 % of a limit": near}


def _near_a_limit(record: Record) -> pd.DataFrame:
    """Return the rows whose flags change if the components move a little."""
    variants = []
    for names in (["ghi_wh_m2"], ["dni_wh_m2"], ["dhi_wh_m2"], ["ghi_wh_m2", "dhi_wh_m2"]):
        for factor in (1 - _NEAR_A_LIMIT, 1 + _NEAR_A_LIMIT):
            frame = record.frame.assign(**{name: factor * record.frame[name] for name in names})
            moved = validate_record(Record(record.site, frame, "subhourly"))
            variants.append(moved.flags.filter(like="fails_"))
    share = sum(one.astype(float) for one in variants) / len(variants)
    return (share > 0) & (share < 1)


def _compare(name: str, record: Record) -> None:
    flags, frame = validate_record(record).flags, _irradiance(record)
    daylight, near = flags["zenith_deg"].notna(), _near_a_limit(record)
    for peer, theirs in (("pvanalytics", _by_pvanalytics), ("bsrn", _by_bsrn)):
        counts, failures = Counter[str](), theirs(record, frame).set_axis(flags.index)
        for test, failed in failures.items():
            left = daylight & (failed != flags[f"fails_{test}"])
            for reason, rows in _reasons(str(test), flags, near[f"fails_{test}"]).items():
                counts[reason] += int((left & rows).sum())
                left &= ~rows
            counts["unexplained"] += int(left.sum())
        found = "; ".join(f"{reason}: {count}" for reason, count in counts.items())
        print(f"{name}, {peer}, {daylight.sum()} minutes, {failures.shape[1]} tests. {found}")


def _time(record: Record) -> None:
    frame, tests_only = _irradiance(record), QualitySettings(check_health=False)
    tasks = {
        "bsrn": lambda: _run_bsrn(record, frame),
        "pvanalytics, 8 of the tests": lambda: _by_pvanalytics(record, frame),
        "validate_record": lambda: validate_record(record),
        "validate_record without the health checks": lambda: validate_record(record, tests_only),
    }
    best = pd.DataFrame(
        [{name: seconds(task) for name, task in tasks.items()} for _ in range(9)]
    ).min()
    for name, time_s in best.items():
        print(f"{name}: {1000 * time_s:.0f} ms, {best['bsrn'] / time_s:.1f} times as fast as bsrn")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for station, (archive, member) in _FILES.items():
        with TemporaryDirectory() as scratch, zipfile.ZipFile(data_folder() / archive) as opened:
            minutes = read_record(opened.extract(member, scratch))
        _compare(station, minutes)
        if station == "Payerne":
            _time(minutes)
