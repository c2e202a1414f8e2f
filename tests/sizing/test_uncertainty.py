import numpy as np
import pytest
from scipy import stats
from sizing_models import CoinModel, YearModel, known_model

from heliosynth import InputError, Site
from heliosynth.generators import station_climate
from heliosynth.sizing import (
    SizingSettings,
    designs_in_words,
    irradiation_risk,
    risk_in_words,
    size_system,
)
from heliosynth.solar import daily_h0_wh_m2

SYSTEM = SizingSettings(years=500, battery_days=8)
DULL_WINTERS = [0.28, 0.34, 0.39, 0.44, 0.46, 0.44, 0.43, 0.44, 0.41, 0.37, 0.3, 0.26]
Z_95 = 1.6449


class DecadeModel(YearModel):
    """All days of a decade share one Kt, whose logarithm has an SD of 0.1."""

    def stream(self, pieces, rng):
        for piece in pieces:
            decades = 0.5 * rng.lognormal(0, 0.1, -(-piece.years // 10))
            yield {"kt": np.repeat(decades, 3650)[: piece.days]}


def default(kind=CoinModel, **fields):
    return known_model(kind, **fields).model_copy(update={"method": "persistent"})


def design_of(model, **changes):
    return size_system(model, SYSTEM.model_copy(update=changes))[0]


def test_the_records_part_by_hand():
    # On a level array, a decade's array is proportional to 1/Kt. Eight years and the prior's two
    # are as good as a decade, and 38 years are four times as good.
    for years, sd in [(8, 0.1), (38, 0.05)]:
        model = default(DecadeModel, fitted_to="days", record_years=years)
        part = design_of(model, years=2000, tilt_deg=0.0).record_error_pct
        assert part == pytest.approx(100 * np.expm1(Z_95 * sd), rel=0.12)


def test_the_parts_add_in_squares_to_the_range():
    design = design_of(default(dark_share=0.2, satellite=True))
    parts = design.record_error_pct, design.generator_error_pct, design.satellite_error_pct
    factor = np.exp(np.linalg.norm(np.log1p(np.array(parts) / 100)))
    assert min(parts) > 0
    assert design.array_high_wp == pytest.approx(design.array_wp * factor)
    assert design.array_low_wp == pytest.approx(design.array_wp / factor)


def test_steady_sun_leaves_only_the_generators_error():
    design = design_of(default(record_years=1))
    assert (design.record_error_pct, design.satellite_error_pct) == (0, 0)
    assert design.array_high_wp > design.array_wp


def test_measuring_narrows_the_satellites_part_to_nothing():
    series = {"dark_share": 0.2, "fitted_to": "days", "record_years": 20, "satellite": True}
    parts = [
        design_of(default(**series, ground_years=years)).satellite_error_pct
        for years in (None, 0.3, 1, 5, 20)
    ]
    assert parts == sorted(set(parts), reverse=True)
    assert parts[-1] == 0


def test_twelve_means_are_surer_near_training_stations():
    near, far = (
        design_of(station_climate(Site(50, lon), monthly_kt=DULL_WINTERS).model())
        for lon in (8, 85)
    )
    near, far = (design.generator_error_pct / design.record_error_pct for design in (near, far))
    assert far > 1.2 * near


@pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
@pytest.mark.parametrize(
    ("given_as", "method", "words"),
    [
        ({"monthly_kt": DULL_WINTERS}, "persistent", "largest is the generator. The days behind"),
        ({"monthly_kt": DULL_WINTERS}, "aguiar", "'persistent' would narrow"),
        ({"monthly_kt": DULL_WINTERS, "satellite": True}, "persistent", "largest is the satellite"),
        (
            {"monthly_sunshine_h": [2, 3, 4, 6, 7, 7, 7, 6, 5, 4, 2, 1.5]},
            "persistent",
            "(see `angstrom`)",
        ),
    ],
)
def test_the_answer_names_the_largest_part_and_its_cure(given_as, method, words):
    model = station_climate(Site(52), **given_as).model(method)
    text = " ".join(designs_in_words([design_of(model)], model, SYSTEM).split())
    assert words in text
    assert ("from a satellite" in text) == ("satellite" in given_as)


def test_a_short_record_is_the_largest_part():
    model = default(DecadeModel, fitted_to="days", record_years=0.5)
    text = " ".join(designs_in_words([design_of(model)], model, SYSTEM).split())
    assert "largest is the record's 0.5 years. More measured years" in text


def test_risk_by_hand():
    table = irradiation_risk(known_model(YearModel, latitude=-35), 20_000, record_years=4)
    h0_kwh_m2 = daily_h0_wh_m2(-35, np.arange(1, 366)) / 1000
    # Kt is uniform from 0.4 to 0.6, so its SD is 11.55 % of its mean, and four years halve that.
    assert table["weather_sd_pct"][0] == pytest.approx(11.55, rel=0.02)
    assert table["record_sd_pct"][0] == pytest.approx(5.77, rel=0.02)
    assert table["mean_kwh_m2"][0] == pytest.approx(0.5 * h0_kwh_m2.sum(), rel=0.005)
    kt = np.linspace(0.4, 0.6, 2001)
    for period, h0 in [(0, h0_kwh_m2.sum()), (2, h0_kwh_m2[31:59].sum())]:
        sd = np.hypot(table["record_sd_pct"][period], table["generator_sd_pct"][period]) / 100
        for level, share in [(50, 0.5), (90, 0.1), (99, 0.01)]:
            below = stats.norm.cdf(np.log(table[f"p{level}_kwh_m2"][period] / h0 / kt) / sd).mean()
            assert below == pytest.approx(share, abs=4 * np.sqrt(share * (1 - share) / 20_000))


def test_a_satellite_lowers_p90_but_not_the_mean():
    measured, estimated = (default(dark_share=0.2, satellite=flag) for flag in (False, True))
    ground, satellite = irradiation_risk(measured, 2000), irradiation_risk(estimated, 2000)
    assert satellite["mean_kwh_m2"] == ground["mean_kwh_m2"]
    assert satellite["p90_kwh_m2"][0] < 0.98 * ground["p90_kwh_m2"][0]
    assert "The largest is the satellite" in risk_in_words(satellite, estimated)


def test_polar_night_has_no_uncertainty_and_no_nan():
    table = irradiation_risk(default(YearModel, latitude=80), 200)
    assert np.isfinite([table[name] for name in table if name != "period"]).all()
    assert table["p90_kwh_m2"][12] == 0


@pytest.mark.parametrize("years", [0, -1, 500, float("nan")])
def test_impossible_record_years_are_refused(years):
    with pytest.raises(InputError, match="record's years"):
        irradiation_risk(default(), 100, record_years=years)
