"""Every key of the config changes the results of the stages that the manual says it affects."""

import json
import re
import shutil

import pandas as pd
import pytest
import yaml
from PIL import Image
from pydantic import BaseModel
from reach_keys import REACH, Case
from reach_study import SHEETS, write_records
from satellite_services import Answer, power_reply, pvgis_reply, serving
from station_files import write_inmet_zip
from studies import MADRID_KT, ROOT, run_study, write_study
from study_jobs import Runner, differing, evaluate_rules, results_of

from heliosynth._workflow.config import StudyConfig, merge
from heliosynth._workflow.overrides import station_keys
from heliosynth._workflow.works import WORK_STAGES
from heliosynth.output import read_facts, read_summary

pytestmark = pytest.mark.xdist_group("settings_reach")

# SERVER stands for the test's own server on loopback.
BASE = """
inmet: {url: "SERVER/inmet/{year}.zip"}
satellite: {nasa_power_url: SERVER/power.json, pvgis_url: SERVER/pvgis.json}
fill: {method: regression}
distributions: {resamples: 0}
box_jenkins: {max_ar_order: 1, max_ma_order: 1}
generate: {years: 3, methods: [graham-arma, markov, two-state]}
scoreboard: {years: 10, methods: [graham-arma, markov]}
two_state: {years: 2}
sizing: {years: 20}
"""


PAIRS = [
    pytest.param(key, case, job, id=f"{key}-{job}")
    for key, (_, *cases) in REACH.items()
    for case in cases
    if isinstance(case, Case)
    for job in case.jobs.split()
]
FETCHING = {
    "inmet": Case("fetch_inmet/2020", sheet="inmet"),
    "satellite": Case("fetch_satellite/power", sheet="satellites"),
}
SCORED = Case("score/days scoreboard")
SCORED_ALONE = Case("score/days scoreboard", "skip: [markov, box_jenkins]")
SCORED_KEYS = ["markov.edges_from", "markov.order", "generate.placement", "box_jenkins.mapping"]


def changed(key):
    """Return the key's changed value as part of a config."""
    section, _, name = key.partition(".")
    text = REACH[key][0]
    value = yaml.load(text, yaml.BaseLoader) if text.startswith(("[", "{")) else text
    return {section: {name: value} if name else value}


def first_case(key):
    """Return a case in which a station's key matters, and that station."""
    case = FETCHING.get(key.partition(".")[0]) or REACH[key][1]
    return case, case.jobs.split()[0].partition("/")[2]


class Studies:
    """The small study under each config that the tests ask for."""

    def __init__(self, folder, server):
        self.folder, self.server, self.runner = folder, server, Runner(folder)
        self._jobs = {}
        write_records(folder)

    def prepare(self, variants):
        """Evaluate the rules for many of the arguments of ``jobs``, in one process."""
        new = list({self._config(*variant) for variant in variants} - set(self._jobs))
        if new:
            self._jobs |= zip(new, evaluate_rules(self.folder, new), strict=True)

    def jobs(self, case, key=None, station=None):
        """Return a case's jobs, with a key changed in the config or else in a station's row."""
        self.prepare([(case, key, station)])
        return self._jobs[self._config(case, key, station)]

    def results(self, *arguments, **options):
        return results_of(self.runner.run(*arguments, **options))

    def _config(self, case, key=None, station=None):
        config = merge(yaml.safe_load(BASE), yaml.safe_load(case.given))
        rows = [
            row | ({key: REACH[key][0]} if row["station"] == station else {})
            for row in SHEETS[case.sheet]
        ]
        config["stations"] = self._write(pd.DataFrame(rows).to_csv(index=False), "csv")
        if key and not station:
            config = merge(config, changed(key))
        return self._write(json.dumps(config, sort_keys=True), "yaml")

    def _write(self, text, ending):
        path = self.folder / f"{hash(text):x}.{ending}".replace("-", "m")
        if not path.exists():
            path.write_text(text.replace("SERVER", self.server.url), encoding="utf-8")
        return path.name


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reach")
    with pytest.MonkeyPatch.context() as patch, serving(patch, folder / "cache") as server:
        studies = Studies(folder, server)
        cases = [pair.values[:2] for pair in PAIRS]
        cases += [(key, case) for key in REACH if (case := FETCHING.get(key.split(".")[0]))]
        studies.prepare((case, one) for key, case in cases for one in (None, key))
        yield studies


def leaf_keys(model, prefix=""):
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from leaf_keys(field.annotation, f"{prefix}{name}.")
        else:
            yield prefix + name


def test_every_key_of_the_config_is_in_the_table():
    assert set(REACH) == set(leaf_keys(StudyConfig))
    for key, (_, *effects) in REACH.items():
        assert effects, key
        assert all(isinstance(one, Case) or one in globals() for one in effects), key


def given_to(job):
    return job["params"], job["input"]


@pytest.mark.parametrize(("key", "case", "job"), PAIRS)
def test_the_rule_passes_the_key_on(studies, key, case, job):
    assert given_to(studies.jobs(case, key)[job]) != given_to(studies.jobs(case)[job])


# The column fill.alvarez_experiment acts on a job of the whole study; see test_pagerank_stage.py.
COLUMNS = [key for key in station_keys() if key != "fill.alvarez_experiment"]


@pytest.fixture(scope="module")
def studies_with_columns(studies):
    studies.prepare((first_case(key)[0], key, first_case(key)[1]) for key in COLUMNS)
    return studies


@pytest.mark.parametrize("key", COLUMNS)
def test_a_column_does_for_its_station_what_the_config_does(studies_with_columns, key):
    studies, (case, station) = studies_with_columns, first_case(key)

    def of_station(jobs):
        own = {name: given_to(job) for name, job in jobs.items() if name.endswith(f"/{station}")}
        if key != "generate.methods":
            return own
        # Each station has a file for every method of the study, which is empty if it is not run.
        params, inputs = own.pop(f"generate/{station}")
        return params["settings"], inputs, own

    by_column = of_station(studies.jobs(case, key, station))
    assert by_column == of_station(studies.jobs(case, key))
    assert by_column != of_station(studies.jobs(case))


@pytest.mark.system
@pytest.mark.parametrize(("key", "case", "job"), PAIRS)
def test_the_key_changes_the_results(studies, key, case, job):
    base = studies.jobs(case)
    before, after = studies.results(job, base), studies.results(job, studies.jobs(case, key), base)
    assert differing(before, after), "The tables and models are the same."


@pytest.mark.system
def test_results_stay_the_same_if_no_key_changes(studies):
    """Otherwise a difference would show nothing."""
    one_of_each = {job.split("/")[0]: (case, job) for _, case, job in (p.values for p in PAIRS)}
    for case, job in one_of_each.values():
        jobs = studies.jobs(case)
        again = studies.results(job, jobs, label="again")
        assert again
        assert not differing(studies.results(job, jobs), again), job


@pytest.mark.system
@pytest.mark.parametrize("case", [SCORED, SCORED_ALONE], ids=["all stages", "stages skipped"])
@pytest.mark.parametrize("key", SCORED_KEYS)
def test_a_models_setting_changes_its_scores_and_no_others(studies, key, case):
    studies.prepare((c, k) for c in (SCORED, SCORED_ALONE) for k in (None, *SCORED_KEYS))
    method = "graham-arma" if key.startswith("box_jenkins") else "markov"
    for job, table in [("score/days", "errors.parquet"), ("scoreboard", "scoreboard.parquet")]:
        before, after = (
            studies.results(job, jobs)[table].set_index(["protocol", "method"])["r1_error"]
            for jobs in (studies.jobs(case), studies.jobs(case, key))
        )
        moved = set(before.compare(after).index)
        assert {("own record, held out", method), ("own record, in sample", method)} <= moved
        assert {name for _, name in moved} == {method}


def test_a_work_is_planned_on_the_named_stations(studies):
    """test_works.py shows that the items are made from the planned stations."""
    case, keys = Case("works"), [f"works.{work}_stations" for work in WORK_STAGES]
    studies.prepare((case, key) for key in keys)
    for key, work in zip(keys, WORK_STAGES, strict=True):
        plans = studies.jobs(case, key)["works"]["params"]["plans"]
        named = {
            one["work"]: [s["label"] for s in one["stations"]] for one in plans if one["named"]
        }
        assert named == {work: ["far"]}


@pytest.fixture
def fetch(studies, tmp_path):
    """Run a fetching job with a key changed, and return its outputs and the paths asked for."""

    def run(key, *first_answers, job=None, change=True):
        case, server = FETCHING[key.partition(".")[0]], studies.server
        job = job or case.jobs
        good = {
            "fetch_inmet/2020": lambda: write_inmet_zip(tmp_path, 2020, days=3).read_bytes(),
            "fetch_satellite/power": power_reply,
            "fetch_satellite/pvgis": pvgis_reply,
        }[job]()
        for cache in ("data", "replies"):
            shutil.rmtree(studies.folder / cache, ignore_errors=True)
        server.answers = [Answer(good, **answer) for answer in (*first_answers, {})]
        server.asked.clear()
        jobs = studies.jobs(case, key if change else None)
        outputs = studies.runner.run(job, jobs, label=str(tmp_path))
        return outputs, [path.partition("?")[0] for path in server.asked]

    return run


def test_archives_are_fetched_as_set(fetch, tmp_path):
    assert fetch("inmet.url")[1] == ["/mirror/2020.zip"]
    outputs, asked = fetch("inmet.archive_folder")
    assert asked == ["/inmet/2020.zip"]
    assert outputs["archives/2020.zip"].read_bytes() == (tmp_path / "2020.zip").read_bytes()


@pytest.mark.parametrize(("service", "station"), [("nasa_power", "power"), ("pvgis", "pvgis")])
def test_a_service_is_asked_at_its_address(fetch, service, station):
    key, job = f"satellite.{service}_url", f"fetch_satellite/{station}"
    assert fetch(key, job=job, change=False)[1] == [f"/{station}.json"]
    assert fetch(key, job=job)[1] == ["/mirror.json"]


def test_replies_are_kept_in_the_cache_folder(fetch, studies):
    fetch("satellite.cache_folder")
    assert any((studies.folder / "replies").iterdir())
    assert not (studies.folder / "data").exists()


@pytest.mark.parametrize("section", FETCHING)
def test_a_slow_answer_is_asked_for_again(fetch, section):
    key, slow = f"{section}.timeout_s", {"delay_s": 1}
    assert len(fetch(key, slow, change=False)[1]) == 1
    assert len(fetch(key, slow)[1]) > 1


@pytest.mark.parametrize("section", FETCHING)
def test_a_failing_server_is_asked_as_often_as_set(fetch, studies, section):
    key, failures = f"{section}.retries", [{"status": 503}] * 3
    assert len(fetch(key, *failures, change=False)[1]) == 4
    if section == "inmet":
        with pytest.raises(SystemExit, match="503"):
            fetch(key, *failures)
    else:
        folder = next(iter(fetch(key, *failures)[0].values())).parent
        assert "503" in read_facts(folder).reason
    assert len(studies.server.asked) == 2


SHEET = f"station,latitude,longitude,monthly_kt\nmadrid,40.6,-3.7,{MADRID_KT}\n"
OWN_SNAKEFILE = """
configfile: "config/config.yaml"

module heliosynth:
    snakefile: "SHIPPED"
    config: config

use rule * from heliosynth

rule mine:
    output: config["custom"]["word"] + ".txt"
    shell: "touch {output}"
"""


def test_a_later_format_is_refused(tmp_path):
    write_study(tmp_path, SHEET, **changed("format_version"))
    done = run_study(tmp_path, "--dry-run")
    assert done.returncode != 0
    assert "format_version" in done.stdout
    assert "Traceback" not in done.stdout


@pytest.mark.system
def test_figure_settings_reach_the_figures(tmp_path):
    figures = {}
    for key in (key for key in REACH if key.startswith("figures.")):
        figures |= changed(key)["figures"]
    write_study(tmp_path, SHEET, figures=figures, figure_formats=["svg"])
    folder = tmp_path / "results/stations/madrid/generate"

    done = run_study(tmp_path, str(folder))

    assert done.returncode == 0, done.stdout
    with Image.open(folder / "first_year.png") as picture:
        assert picture.width == 500
    svg = (folder / "first_year.svg").read_text(encoding="utf-8")
    assert re.search("11px.*'STIXGeneral', 'DejaVu Serif'.*>Month<", svg)
    assert not re.search(r">\(a\)|>madrid<", svg)
    assert "madrid. Persistent; " in read_summary(folder).figures["first_year.png"]


@pytest.mark.system
def test_keys_of_the_whole_run(tmp_path):
    keys = [key for key, (_, how, *_) in REACH.items() if how == "test_keys_of_the_whole_run"]
    write_study(tmp_path, SHEET)
    path = tmp_path / "config/config.yaml"
    config = yaml.safe_load(path.read_text())
    skipped = [stage for stage in config["skip"] if stage not in ("compare", "hourly", "two_state")]
    for key in keys:
        config |= changed(key)
    config["skip"] += skipped
    path.write_text(yaml.safe_dump(config))
    (tmp_path / "other.csv").write_text(SHEET.replace("madrid", "clinic"))
    shutil.copy(ROOT / "examples/own_study/beta_generator.py", tmp_path)
    (tmp_path / "Snakefile").write_text(OWN_SNAKEFILE.replace("SHIPPED", str(ROOT / "Snakefile")))

    done = run_study(tmp_path, "all", "mine", "--snakefile", "Snakefile")

    assert done.returncode == 0, done.stdout
    results, station = tmp_path / "elsewhere", tmp_path / "elsewhere/stations/clinic"
    assert not (tmp_path / "results").exists()
    assert list((results / "stations").iterdir()) == [station]
    assert {folder.name for folder in station.iterdir()} == {"generate", "two_state"}
    for page in ("index.html", "stations/clinic/index.html"):
        assert "Sun at the clinic" in (results / "report" / page).read_text(encoding="utf-8")
    pictures = [{path.stem for path in station.rglob(f"*.{kind}")} for kind in ("png", "svg")]
    assert pictures[0] == pictures[1] != set()
    assert len(pd.read_parquet(station / "generate/beta.parquet")) == 5 * 365
    assert (tmp_path / "mine.txt").exists()
