"""Figures, drawn from the tables of their own stage. Restyling one recomputes nothing."""

FIGURES = {
    "fetch_satellite": [],
    "clean": ["coverage"],
    "validate": ["codes", "health"],
    "fill": ["filled", "trial"],
    "aggregate": ["series", "distribution"],
    "adapt": ["adaptation"],
    "distributions": ["typical_year", "fits"],
    "box_jenkins": ["identification"],
    "markov": ["library"],
    "generate": ["first_year"],
    "compare": ["polygons", "intervals"],
    "score": ["errors"],
    "two_state": ["overview"],
    "hourly": ["year", "scores"],
    "size": ["curves", "design", "months", "week"],
    "overview": ["monthly_kt"],
    "scoreboard": ["scoreboard", "sizing"],
    "published": ["statuses"],
    "replication": ["then_and_now"],
    "pagerank": [
        "protocols",
        *(f"{station}_skies" for station in PAGERANK_STATIONS),
        *(f"{station}_{month:02d}" for station in PAGERANK_STATIONS for month in range(2, 13, 2)),
    ],
    "library": ["library"],
    "campinas": ["overview"],
}
FIGURE_FORMATS = list(dict.fromkeys(["png", *config["figure_formats"]]))
CAPTION = str(Path(workflow.basedir) / "workflow/report/figure.rst")

# Starting Python and Matplotlib takes longer than drawing, so one job draws many stages' figures.
# Where the command names a stage's folder or figure, a job for that stage alone takes its place.
PLANNED = [stage for stage in STAGES if stage not in config["skip"]]
BATCHES = {
    f"plot_{scope}": stages
    for scope in ("record", "pair", "station", "study")
    if (stages := [stage for stage in PLANNED if STAGES[stage].scope == scope])
}
BY_STAGE = {f"plot_{stage}": [stage] for stage in STAGES if FIGURES[stage]}

for rule_name, stages in (BATCHES | BY_STAGE).items():
    station = None if STAGES[stages[0]].scope == "study" else "{station}"

    rule:
        name:
            rule_name
        input:
            [outputs_of(stage, station) for stage in stages],
        output:
            [figure_outputs(stage, station) for stage in stages],
        log:
            LOGS / (station or "") / f"{rule_name}.log",
        params:
            code=code_version("plot"),
        # The study-wide jobs come in a chain, beside which these keep the other cores busy.
        priority: -1 if station else 0
        resources:
            mem_mb=1000,
            runtime=20,
        conda:
            ENVIRONMENT
        script:
            "../scripts/plot.py"


ONE_AT_A_TIME = FOLDER_TARGETS or any(STUDY.stage_at(Path(word).parent) for word in sys.argv[1:])
for batch, stages in BATCHES.items():
    for stage in stages:
        order = (f"plot_{stage}", batch)
        workflow.ruleorder(*(order if ONE_AT_A_TIME else reversed(order)))
