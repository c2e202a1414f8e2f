"""For each key of the config, a changed value and the jobs whose results it must change."""

from dataclasses import dataclass

from heliosynth._workflow.works import WORK_STAGES


@dataclass(frozen=True)
class Case:
    """Jobs, as STAGE/STATION or STAGE, and the other settings that a key needs to matter there."""

    jobs: str
    given: str = "{}"
    sheet: str = "ground"


def special(jobs, given="{}"):
    return Case(jobs, given, "special")


def hourly_sizing(more=""):
    return Case("size/hours", f"sizing: {{load_profile: evening, years: 5, {more}}}")


def load_file(name, more=""):
    return Case("size/hours", f"sizing: {{load_profile: {name}, years: 5, {more}}}")


def replicated(settings):
    return Case("replication", f"replication: {{{settings}}}")


DAILY_SIZING = Case("size/far")
BOTH_SIZINGS = (DAILY_SIZING, hourly_sizing())
PRICED = Case("size/far", "sizing: {price_per_wp: 1, price_per_wh: 0.2}")
COUNTED = (
    Case("markov/days library score/days scoreboard"),
    Case("generate/days", "skip: [markov]"),
)
PAGERANK = "fill: {pagerank_stations: [A841]}"
MACAGNAN = "macagnan_stations: {Porto Alegre: days}"
SOUZA = "souza_stations: {Patos: hours}"
ALVAREZ = "skip: [pagerank]\nreplication: {alvarez_stations: [A841]}"


def identified(more=""):
    given = f"box_jenkins: {{lags: 90, {more}}}"
    # Without the stage box_jenkins, the two others identify the model themselves.
    alone = special("generate/doubtful score/doubtful", f"{given}\nskip: [box_jenkins]")
    return special("box_jenkins/doubtful", given), alone


# For each key: a changed value, as in a config or a sheet's cell, and the jobs whose tables or
# models it must change even if their input tables stay the same. A key that has another kind of
# effect names the test of that effect instead.
REACH = {
    "format_version": ("2", "test_a_later_format_is_refused"),
    "title": ("Sun at the clinic", "test_keys_of_the_whole_run"),
    "stations": ("other.csv", "test_keys_of_the_whole_run"),
    "results": ("elsewhere", "test_keys_of_the_whole_run"),
    "skip": ("[compare, hourly]", "test_keys_of_the_whole_run"),
    "figure_formats": ("[svg]", "test_keys_of_the_whole_run"),
    "figures.width_mm": ("127", "test_figure_settings_reach_the_figures"),
    "figures.font": ("STIXGeneral", "test_figure_settings_reach_the_figures"),
    "figures.fallback_fonts": ("[DejaVu Serif]", "test_figure_settings_reach_the_figures"),
    "figures.font_size_pt": ("11", "test_figure_settings_reach_the_figures"),
    "figures.dpi": ("100", "test_figure_settings_reach_the_figures"),
    "figures.titles": ("false", "test_figure_settings_reach_the_figures"),
    "figures.panel_letters": ("false", "test_figure_settings_reach_the_figures"),
    "plugins": ("[beta_generator.py]", "test_keys_of_the_whole_run"),
    "custom": ("{word: mine}", "test_keys_of_the_whole_run"),
    "seed": (
        "2",
        Case("fill/days markov/days generate/days score/days two_state/days size/far"),
        Case("hourly/hours scoreboard campinas published"),
        Case("distributions/far", "distributions: {resamples: 3}"),
        replicated(MACAGNAN),
    ),
    "neighbours.within_km": ("10", Case("validate/days fill/days")),
    "neighbours.count": ("0", Case("validate/days fill/days")),
    "inmet.archive_folder": ("archives", "test_archives_are_fetched_as_set"),
    "inmet.url": ("SERVER/mirror/{year}.zip", "test_archives_are_fetched_as_set"),
    "inmet.timeout_s": ("0.2", "test_a_slow_answer_is_asked_for_again"),
    "inmet.retries": ("1", "test_a_failing_server_is_asked_as_often_as_set"),
    "satellite.cache_folder": ("replies", "test_replies_are_kept_in_the_cache_folder"),
    "satellite.nasa_power_url": ("SERVER/mirror.json", "test_a_service_is_asked_at_its_address"),
    "satellite.pvgis_url": ("SERVER/mirror.json", "test_a_service_is_asked_at_its_address"),
    "satellite.timeout_s": ("0.2", "test_a_slow_answer_is_asked_for_again"),
    "satellite.retries": ("1", "test_a_failing_server_is_asked_as_often_as_set"),
    "quality.check_health": ("false", Case("validate/days"), special("adapt/pair")),
    "quality.correct": ("true", Case("validate/days validate/hours")),
    "quality.overrules": (
        "[{station: days, start: 2014-01-01, end: 2014-02-01, verdict: suspect}]",
        Case("validate/days"),
    ),
    "quality.max_missing_share": (
        "0.3",
        Case("aggregate/hours hourly/hours"),
        special("validate/minutes adapt/pair generate/sunshine two_state/sunshine"),
        special("fill/A841"),
    ),
    "quality.min_days_per_month": ("28", Case("aggregate/hours")),
    "fill.method": ("climatology", Case("fill/days")),
    "fill.draws": ("2", Case("fill/days")),
    "fill.replace_suspect": (
        "true",
        Case("fill/days"),
        special("pagerank", "fill: {pagerank_stations: [A841], pagerank_years: {A841: 2019}}"),
    ),
    "fill.use_for_fitting": ("true", Case("aggregate/days")),
    "fill.pagerank_stations": ("[A841, A858]", special("pagerank", PAGERANK)),
    "fill.alvarez_experiment": ("true", special("pagerank", PAGERANK)),
    "fill.pagerank_years": (
        "{A841: 2019}",
        special("pagerank", "fill: {pagerank_stations: [A841], pagerank_years: {A841: 2020}}"),
    ),
    "distributions.resamples": ("3", Case("distributions/far")),
    "distributions.rank_by": ("aic", Case("distributions/hours")),
    "distributions.min_irradiance_w_m2": ("100", Case("distributions/hours"), replicated(SOUZA)),
    "box_jenkins.mapping": ("empirical", *identified()),
    "box_jenkins.max_ar_order": ("0", *identified()),
    "box_jenkins.max_ma_order": ("0", *identified("criterion: aic")),
    "box_jenkins.criterion": ("aic", *identified()),
    "box_jenkins.lags": ("10", *identified()),
    "markov.edges_from": ("monthly", *COUNTED),
    "markov.order": ("2", *COUNTED),
    "markov.classes": ("4", *COUNTED),
    "markov.edges": ("[0.5, 0.55]", *COUNTED),
    "markov.states": ("6", *COUNTED),
    "markov.library": ("library.json", Case("generate/means")),
    "generate.methods": ("[graham]", Case("generate/far")),
    "generate.years": ("4", Case("generate/far")),
    "generate.placement": ("midpoint", Case("markov/days generate/days score/days scoreboard")),
    "generate.options": (
        "{markov: {states: 6}, two-state: {rain_rule: low-beam}}",
        Case("markov/days library generate/days score/days scoreboard two_state/hours"),
    ),
    "scoreboard.methods": ("[graham, markov-fixed10]", Case("score/far scoreboard")),
    "scoreboard.years": ("12", Case("score/far scoreboard")),
    "two_state.years": ("3", Case("two_state/hours campinas")),
    "two_state.rain_rule": ("low-beam", Case("two_state/hours generate/hours")),
    "hourly.method": ("tag", Case("hourly/hours")),
    "sizing.load_wh": ("500", *BOTH_SIZINGS),
    "sizing.battery_days": ("5", *BOTH_SIZINGS),
    "sizing.llp": ("0.05", *BOTH_SIZINGS),
    "sizing.criterion": ("energy", *BOTH_SIZINGS),
    "sizing.tilt_deg": ("60", *BOTH_SIZINGS),
    "sizing.albedo": ("0.7", *BOTH_SIZINGS),
    "sizing.anisotropy": ("kt", DAILY_SIZING),
    "sizing.depth_of_discharge": ("0.5", *BOTH_SIZINGS),
    "sizing.array_efficiency": ("0.7", *BOTH_SIZINGS),
    "sizing.battery_efficiency": ("0.7", *BOTH_SIZINGS),
    "sizing.inverter_efficiency": ("0.8", *BOTH_SIZINGS),
    "sizing.price_per_wp": ("3", PRICED),
    "sizing.price_per_wh": ("0.6", PRICED),
    "sizing.years": ("8", *BOTH_SIZINGS),
    "sizing.record_years": ("30", *BOTH_SIZINGS),
    "sizing.load_profile": ("daytime", *BOTH_SIZINGS),
    "sizing.load_column": (
        "pump_w",
        Case("size/hours", "sizing: {load_profile: loads.csv, load_column: lamps_w, years: 5}"),
    ),
    "sizing.load_unit": ("Wh", load_file("steps.csv")),
    "sizing.load_time_zone": ("UTC+9", load_file("steps.csv")),
    "sizing.load_stamp": ("end", load_file("steps.csv")),
    "sizing.load_date_order": (
        "mdy",
        load_file("meter.csv", "load_date_order: dmy, load_stamp: end"),
    ),
    "sizing.load_step_minutes": ("30", load_file("rows.csv", "load_step_minutes: 60")),
    "sizing.azimuth_deg": ("60", hourly_sizing()),
    "sizing.utc_offset_h": ("-1", hourly_sizing()),
    "sizing.temp_air_c": ("35", hourly_sizing()),
    "sizing.temperature_coefficient_pct": ("-0.6", hourly_sizing()),
    "sizing.array_efficiency_without_heat": ("0.7", hourly_sizing()),
    "sizing.max_charge_w": ("150", hourly_sizing()),
    "sizing.max_inverter_w": ("150", hourly_sizing("llp: 0.2, criterion: energy")),
    "replication.macagnan_stations": ("{Manaus: far}", replicated(MACAGNAN)),
    "replication.macagnan_years": ("[2013, 2016]", replicated(MACAGNAN)),
    "replication.alvarez_stations": (
        "[A841]",
        special("replication", ALVAREZ.replace("A841", "A858")),
    ),
    "replication.alvarez_years": ("[2019, 2019]", special("replication", ALVAREZ)),
    "replication.souza_stations": ("{Areia: hours}", replicated(SOUZA)),
    "replication.souza_years": ("[2020, 2020]", replicated(SOUZA)),
    **{
        f"works.{work}_stations": ("[far]", "test_a_work_is_planned_on_the_named_stations")
        for work in WORK_STAGES
    },
}
