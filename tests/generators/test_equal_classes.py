"""Classes of equal probability: equal numbers of months, thin classes, and the density of Kt."""

import warnings

import numpy as np
import pandas as pd
import pytest
from daily_tables import MEANS, SITE, autoregressive_table, table_of

from heliosynth import HeliosynthWarning
from heliosynth.generators import (
    ModelSettings,
    build_library,
    class_counts,
    class_months_in_words,
    count_libraries,
    kt_density,
    libraries_by_method,
    model_from_means,
    model_from_record,
    published_library,
)
from heliosynth.output import load_library, save_library

METHOD = "markov-equal-months"


def record_with_means(means):
    """Return whole months from January on, whose days lie 0.15 to either side of their mean."""
    daily = table_of(np.full(31 * len(means), 0.5))
    month = (daily.index.year - daily.index.year[0]) * 12 + daily.index.month - 1
    daily, month = daily[month < len(means)], month[month < len(means)]
    swing = np.where(daily.index.day <= 28, 0.15 * (-1.0) ** daily.index.day, 0)
    return daily.assign(kt=np.asarray(means)[month] + swing)


# Sixty different means, from 0.400 to 0.577, in no order.
SIXTY = record_with_means(np.random.default_rng(0).permutation(0.4 + 0.003 * np.arange(60)))


def test_each_class_gets_a_tenth_of_the_months_where_deciles_of_days_leave_some_empty():
    by_months = model_from_record(SITE, SIXTY, METHOD).library
    assert by_months.class_months == (6,) * 10
    assert by_months.edges == pytest.approx(0.415 + 0.018 * np.arange(9))
    assert by_months.thin_classes == ()
    # Nearly half of the days are duller than 0.43, and as many are clearer than 0.55.
    assert {1, 2, 3, 8, 9, 10} <= set(build_library([SIXTY]).thin_classes)


def test_pooled_classes_split_the_months_of_all_stations():
    clear = record_with_means(0.6 + 0.003 * np.arange(40))
    library = count_libraries(lambda: [SIXTY, clear])[METHOD]
    assert library.class_months == (10,) * 10
    assert library.edges[5] == 0.577


def test_the_classes_of_other_methods_do_not_reach_it():
    settings = ModelSettings(markov={"edges_from": "daily", "classes": 3})
    assert count_libraries(lambda: [SIXTY], settings)[METHOD] == build_library([SIXTY], "months10")


def test_a_stored_library_serves_the_method_at_another_site(tmp_path):
    save_library(build_library([SIXTY], "months10"), tmp_path / "library.json")
    library = libraries_by_method(load_library(tmp_path / "library.json"))[METHOD]
    with warnings.catch_warnings(action="error"):
        assert model_from_means(SITE, MEANS, METHOD, library=library).library.name == "months10"


def test_a_thin_class_gives_a_warning_only_if_the_site_uses_it():
    library = build_library([record_with_means([0.3] * 4 + [0.5] * 5)], edges=[0.4, 0.6])
    assert (library.class_months, library.thin_classes) == ((4, 5, 0), (1, 3))
    with warnings.catch_warnings(action="error"):
        model_from_means(SITE, [0.5] * 12, "markov", library=library)
    means = [0.35, *[0.5] * 10, 0.65]
    assert library.thin_months(means) == [1, 12]
    with pytest.warns(HeliosynthWarning, match="thin class .* fewer than 5 months"):
        model_from_means(SITE, means, "markov", library=library)
    assert class_months_in_words(library.class_months).startswith(
        "From dull to clear, the library's classes hold 4, 5, 0 months. 2 of the 3 are thin"
    )


def test_a_printed_library_has_no_thin_class():
    assert published_library("mtm3").thin_classes == ()


@pytest.mark.parametrize(
    ("markov", "source"),
    [({}, "daily"), ({"edges_from": "monthly"}, "monthly"), ({"edges": [0.5]}, "given")],
)
def test_the_table_of_classes_has_the_empty_ones_and_says_where_the_edges_are_from(markov, source):
    settings = ModelSettings(markov=markov)
    table = class_counts(count_libraries(lambda: [SIXTY], settings, 1), settings)
    sources = table.groupby("library")["edges_from"].first()
    assert sources[["markov", METHOD, "adaro"]].tolist() == [source, "monthly", "fixed"]
    fixed = table[table["library"] == "markov-fixed10"]
    assert fixed["months"].tolist() == [0, 0, 1, 16, 17, 17, 9, 0, 0, 0]
    assert fixed["thin"].tolist() == [True] * 3 + [False] * 4 + [True] * 3


def test_the_densities_agree_with_the_bins_of_pandas():
    records = [autoregressive_table(3, seed=seed) for seed in (1, 2)]
    table = kt_density(iter(records))
    samples = {
        "daily_density": [daily["kt"] for daily in records],
        "monthly_density": [daily["kt"].resample("MS").mean() for daily in records],
    }
    for column, parts in samples.items():
        shares = pd.cut(pd.concat(parts), np.arange(51) / 50).value_counts(normalize=True)
        assert table[column].to_numpy() == pytest.approx(shares.sort_index().to_numpy() / 0.02)


def test_fit_gives_the_months_in_each_class(cli, tmp_path):
    (SIXTY["kt"] * SIXTY["h0_wh_m2"]).rename("ghi_wh_m2").to_csv(tmp_path / "station.csv")
    words = ("--lat", SITE.latitude, "--method", "markov", "--output", tmp_path / "model.json")
    result = cli("fit", tmp_path / "station.csv", *words)
    assert "classes hold 0, 0, 0, " in result.err
    assert "are thin" in result.err
