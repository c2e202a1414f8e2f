import pytest
from studies import run_study, write_study

from heliosynth.output import StageTables, read_summary
from heliosynth.sizing import required_array

SHEET = f"""station,files,years,latitude,longitude,monthly_kt
field,example:wageningen.csv,1980-1984,51.97,5.67,
polar,,,78,12,{" ".join(["0.45"] * 12)}
"""
TARGETS = [
    "stations/field/size",
    "stations/field/two_state",
    "stations/polar/size",
    "study/campinas",
]


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sizing")
    write_study(
        folder,
        SHEET,
        keep=["size", "two_state", "campinas"],
        generate={"years": 5, "methods": ["persistent", "graham"]},
        sizing={"years": 100, "load_wh": 200, "array_efficiency": 1, "battery_efficiency": 0.5},
        two_state={"years": 10},
    )
    done = run_study(folder, "--cores", "1", "--", *(f"results/{target}" for target in TARGETS))
    assert done.returncode == 0, done.stdout
    return lambda path: StageTables.in_folder(folder / "results" / path)


def test_every_generator_is_compared_with_the_measured_days(stage):
    size, aggregate = stage("stations/field/size"), stage("stations/field/aggregate")
    kt = aggregate.table("daily")["kt"]
    lossless = required_array(size.site, kt, kt.index.day_of_year, battery_days=8, llp=0.01)
    rows = size.table("differences").query("cb == 8 and llp == 0.01")
    assert rows["series"].tolist() == ["persistent", "graham"]
    measured = rows["array_wp_per_wh"] / (1 + rows["array_difference_pct"] / 100)
    assert measured.tolist() == pytest.approx([lossless / 0.5] * 2, rel=1e-3)
    assert size.table("design")["battery_wh"].tolist() == [600]


def test_the_months_and_the_week_are_of_the_design(stage):
    size = stage("stations/field/size")
    failure_days_pct = size.table("design")["failure_days_pct"].item()
    assert size.table("months")["failure_days_pct"][0] == pytest.approx(failure_days_pct)
    assert size.table("week")["state_of_charge_pct"].min() == pytest.approx(20)
    assert {"months.png", "week.png"} <= set(read_summary(size.paths["week"].parent).figures)
    assert not {"months", "week"} & set(stage("stations/polar/size").names)


def test_polar_night_leaves_out_the_design_and_keeps_the_risk(stage):
    size = stage("stations/polar/size")
    left_out = read_summary(size.paths["risk"].parent).left_out
    assert "No array meets" in left_out["design"]
    assert "has no sun" in left_out["curves"]
    assert size.table("risk").set_index("period").loc["Dec", "p50_kwh_m2"] == 0
    assert size.table("choices")["battery_days"].min() > 100


def test_the_two_state_stages_compare_their_series(stage):
    field = stage("stations/field/two_state").table("persistence").set_index("series")
    assert field.index.tolist() == ["measured", "two-state", "independent", "uniform"]
    assert stage("study/campinas").table("convergence")["years"].tolist() == [3, 4, 5, 10]
