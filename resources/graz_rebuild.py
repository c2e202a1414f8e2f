"""Rebuild graz.csv.gz from the wheel of sunpeek-exampledata 0.2.1; see graz.md.

pip download --no-deps sunpeek-exampledata==0.2.1
python resources/graz_rebuild.py sunpeek_exampledata-0.2.1-py3-none-any.whl
"""

import argparse
import gzip
import zipfile
from pathlib import Path

import pandas as pd

SOURCE = "sunpeek_exampledata/FHW/FHW__array_ArcS__2017-01-01__2017-12-31__1m__UTC.csv"
STEP_MINUTES = 10


def ten_minute_means(minutes: pd.DataFrame) -> pd.DataFrame:
    """Average the source's weather columns, and label each interval with its end."""
    weather = pd.DataFrame(
        {
            "ghi_w_m2": minutes["rd_ghi"],
            "dni_w_m2": minutes["rd_dni"],
            "temp_air_c": minutes["te_amb"] - 273.15,
            "humidity_pct": minutes["rh_amb"] * 100,
            "wind_speed_m_s": minutes["ve_wind"],
        }
    )
    # The source's stamps are the starts of its minutes.
    intervals = weather.resample(f"{STEP_MINUTES}min", closed="left", label="right")
    means = intervals.mean().where(intervals.count() == STEP_MINUTES)
    # Adding zero turns -0.0 into 0.0.
    return means.round(1).add(0.0).rename_axis("period_end")


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild graz.csv.gz beside this script.")
    parser.add_argument("wheel", type=Path, help="The wheel of sunpeek-exampledata 0.2.1.")
    with zipfile.ZipFile(parser.parse_args().wheel) as wheel, wheel.open(SOURCE) as source:
        minutes = pd.read_csv(source, sep=";", index_col="timestamps_UTC", parse_dates=True)
    text = ten_minute_means(minutes).to_csv(date_format="%Y-%m-%dT%H:%MZ", lineterminator="\n")
    Path(__file__).with_name("graz.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
