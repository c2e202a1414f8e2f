"""Ask the shipped rules for their jobs under many configs, and run single jobs in this process.

A whole run for each config would take an hour. Here one Snakemake process evaluates the rules, and
a job's script runs once for each distinct set of params and inputs.
"""

import gc
import hashlib
import json
import runpy
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from heliosynth.output import read_facts

ROOT = Path(__file__).parents[1]


def evaluate_rules(folder, configs):
    """Return the jobs of each config file, by RULE/WILDCARD or, without a wildcard, by RULE."""
    request, answer = folder / "request.json", folder / "jobs.json"
    request.write_text(json.dumps(list(map(str, configs))))
    command = [sys.executable, __file__, request, answer]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(answer.read_text())


class Runner:
    """Runs jobs of the study in a folder. Each distinct job writes into a folder of its own."""

    def __init__(self, folder):
        self.folder, self._done = folder, set()

    def run(self, name, jobs, upstream=None, *, label=""):
        """Run a job after those that make its inputs, and return its outputs.

        Args:
            name: The job's key in ``jobs``.
            jobs: The jobs of one config.
            upstream: Those of the config under which the inputs are made; by default the same.
            label: Any new label runs the job afresh.
        """
        job, upstream = jobs[name], upstream or jobs
        makers = {path: key for key, one in upstream.items() for path in _flat(one["output"])}
        needed = dict.fromkeys(makers[path] for path in _flat(job["input"]) if path in makers)
        made = {given: path for key in needed for given, path in self.run(key, upstream).items()}
        inputs = _mapped(job["input"], lambda path: made.get(path, path))
        identity = json.dumps([name, job["params"], inputs, job["output"], label], default=str)
        top = self.folder / "jobs" / hashlib.sha256(identity.encode()).hexdigest()[:16]
        outputs = {path: top / path for path in _flat(job["output"])}
        if top not in self._done:
            for path in outputs.values():
                path.parent.mkdir(parents=True, exist_ok=True)
            snakemake = SimpleNamespace(
                input=_Files(_mapped(inputs, str)),
                output=_Files(_mapped(job["output"], lambda path: str(top / path))),
                params=SimpleNamespace(**job["params"]),
                wildcards=SimpleNamespace(**job["wildcards"]),
                log=[top / "log"],
            )
            with chdir(self.folder):
                runpy.run_path(job["script"], {"snakemake": snakemake})
            self._done.add(top)
        return outputs


class _Files(list):
    """A job's files, in a row and by name, as Snakemake gives them to a script."""

    def __init__(self, named):
        super().__init__(_flat(named))
        vars(self).update(named)

    def __getitem__(self, name):
        return vars(self)[name]


def results_of(outputs):
    """Return a finished stage's tables and models by file name, without their provenance."""
    files = {path.name: path for path in outputs.values()}
    summary = read_facts(files["facts.json"].parent)
    assert not summary.reason, summary.reason
    tables = {name: pd.read_parquet(files[name]) for name in summary.tables}
    models = (name for name in summary.files if name.endswith(".json"))
    return tables | {name: _without_provenance(files[name]) for name in models}


def differing(first, second):
    """Return the names of the results that differ, or that only one side has."""

    def same(one, other):
        return one.equals(other) if isinstance(one, pd.DataFrame) else one == other

    return [
        name
        for name in first | second
        if name not in first or name not in second or not same(first[name], second[name])
    ]


def _without_provenance(path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    return {key: value for key, value in stored.items() if key not in ("inputs", "provenance")}


def _mapped(named, change):
    return {
        name: list(map(change, paths)) if isinstance(paths, list) else change(paths)
        for name, paths in named.items()
    }


def _flat(named):
    return [p for paths in named.values() for p in (paths if isinstance(paths, list) else [paths])]


def _job(rule, wildcards):
    inputs, outputs = rule.expand_input(wildcards)[0], rule.expand_output(wildcards)[0]
    params = rule.expand_params(wildcards, inputs, outputs, None)[0]
    return {
        "script": str(ROOT / "workflow/rules" / rule.script),
        "wildcards": wildcards,
        "input": dict(inputs.items()),
        "output": dict(outputs.items()),
        "params": dict(params.items()),
    }


def _jobs_of(config):
    from snakemake.api import SnakemakeApi
    from snakemake.settings.types import ConfigSettings, ResourceSettings

    with SnakemakeApi() as api:
        workflow = api.workflow(
            ResourceSettings(cores=1),
            ConfigSettings(config={"config_files": [config]}),
            snakefile=ROOT / "Snakefile",
        )._workflow
        stages = workflow.globals["STAGES"]
        # The stages that use an archive cannot name their inputs before it has been fetched.
        if years := stages.study.missing_years:
            rule = workflow.get_rule("fetch_inmet")
            return {f"fetch_inmet/{year}": _job(rule, {"year": str(year)}) for year in years}
        return {
            f"{stage}/{station}" if station else stage: _job(
                workflow.get_rule(stage), {"station": station} if station else {}
            )
            for stage, station in stages.places()
            if stage != "overview"
        }


def _parse_each_file_once():
    """Halve the time for a config. What a rule file is translated to does not depend on it."""
    import snakemake.api  # The module below cannot be imported first.
    import snakemake.workflow

    parse, parsed = snakemake.workflow.parse, {}

    def once(file, *others, **options):
        if str(file) not in parsed:
            parsed[str(file)] = parse(file, *others, **options)
        return parsed[str(file)]

    snakemake.workflow.parse = once


if __name__ == "__main__":
    gc.disable()  # Snakemake keeps every workflow, so there is ever more to search in vain.
    _parse_each_file_once()
    configs = json.loads(Path(sys.argv[1]).read_text())
    Path(sys.argv[2]).write_text(json.dumps([_jobs_of(config) for config in configs]))
