"""Break each published method in turn, and see the guard fail."""

import importlib
from functools import cache

import pytest
from published.mutation import KERNEL_MODULES, SOURCE, edited
from published.snapshots import SNAPSHOTS

# By the group of cells that must notice: a file of the library, its text, and a slip in that text.
BREAKS = {
    "sun geometry": [
        ("solar/_geometry.py", "= 1367.0", "= 1366.1"),
        ("solar/_geometry.py", "0.033 *", "0.034 *"),
        ("solar/_geometry.py", "0.399912", "0.399812"),
    ],
    "tilted plane": [
        ("solar/_decomposition.py", "2.4495", "2.4459"),
        ("solar/_decomposition.py", "0.8448", "0.8484"),
        ("solar/_decomposition.py", "0.722, 0.175", "0.722, 0.157"),
        ("solar/_decomposition.py", "min(1.5 *", "min(1.4 *"),
        ("solar/_decomposition.py", "45.0)", "50.0)"),
        ("solar/_decomposition.py", "else latitude_deg + tilt", "else latitude_deg - tilt"),
        ("solar/_decomposition.py", "albedo: float = 0.2", "albedo: float = 0.21"),
    ],
    "Ångström": [
        ("solar/_sunshine.py", "a: float = 0.25", "a: float = 0.24"),
        ("solar/_sunshine.py", "by_month.mean()", "by_month.median()"),
    ],
    "BSRN limits": [
        ("solar/_intervals.py", "powered_cosine + 100", "powered_cosine + 101"),
        ("solar/_intervals.py", "(1.2 * normal", "(1.21 * normal"),
        ("solar/_intervals.py", "distance_au**2", "distance_au"),
        ("quality/_codes.py", "= -4.0", "= -4.5"),
        ("quality/_codes.py", '"rare": -2.0', '"rare": -2.5'),
    ],
    "daily Kt": [("statistics/_clearness.py", "std(ddof=1)", "std(ddof=0)")],
    "Kt distributions": [
        ("statistics/_kt_distribution.py", "0.75) ** 8", "0.75) ** 9"),
        ("statistics/_kt_distribution.py", "_BENDT_KT_MIN = 0.05", "_BENDT_KT_MIN = 0.04"),
        ("statistics/_kt_distribution.py", "0.137, -0.392", "0.137, -0.391"),
    ],
    "ARMA identification": [
        ("statistics/_box_jenkins.py", "[settings.criterion].idxmin", '["aic"].idxmin'),
        ("statistics/_box_jenkins.py", "used.sum() - coefficients", "used.sum()"),
        ("statistics/_box_jenkins.py", '"maxiter": 200', '"maxiter": 2'),
    ],
    "Graham's generators": [
        ("generators/_graham.py", "MEAN_PHI = 0.442", "MEAN_PHI = 0.441"),
        ("generators/_graham.py", "[1.0, *ma]", "[1.0, *np.negative(ma)]"),
        ("generators/_graham.py", "SCALE if gumbel else", "SCALE if False else"),
    ],
    "library building": [
        ("generators/_markov/counting.py", "arange(order, -1, -1)", "arange(order + 1)"),
        ("generators/_markov/counting.py", 'edges_from == "daily"', 'edges_from != "daily"'),
        ("generators/_markov/library.py", "LEAST_ROW_COUNT = 5", "LEAST_ROW_COUNT = 4"),
    ],
    "Markov generation": [
        ("generators/_markov/chains.py", "TOLERANCE = 0.01", "TOLERANCE = 0.012"),
        ("generators/_markov/walk.py", "UNIFORM else 0.5", "UNIFORM else 0.49"),
    ],
    "Adaro's chain": [
        ("generators/_markov/counting.py", "_NORMAL_97_5 = 1.96", "_NORMAL_97_5 = 2.0"),
        ("generators/_markov/methods.py", "held = self.held if", "held = True if"),
    ],
    "comparison of series": [
        ("statistics/_comparison.py", "1 / count + 1 / count[0]", "2 / count"),
        ("statistics/_comparison.py", '"scale": 6 /', '"scale": 5 /'),
    ],
    "battery balance": [
        ("sizing/_daily_kernel.py", "kept if kept < full[design] else full[design]", "kept"),
        ("sizing/_daily_kernel.py", "short += kept - level", "short += 1.01 * (kept - level)"),
        ("sizing/_settings.py", "discharge: _Share = 0.8", "discharge: _Share = 0.79"),
    ],
    "sizing curves": [("sizing/_curves.py", "arange(10, 21) / 10", "arange(10, 19) / 10")],
    "PageRank estimate": [
        ("filling/_pagerank/sweep.py", "-= DAMPINGS[lane] *", "-= 0.85 *"),
        ("filling/_pagerank/sweep.py", "lowest * (1 - tolerance)", "lowest * (1 + tolerance)"),
        ("filling/_pagerank/fillers.py", "+ [-1, 0]", "+ [1, 0]"),
    ],
    "PageRank experiment": [
        ("filling/_pagerank/fillers.py", "argmax(gpi", "argmin(gpi"),
        ("filling/_pagerank/experiment.py", "    ghi_wh_m2[first:stop] = np.nan\n", ""),
    ],
    "indicators": [
        ("statistics/_indicators.py", "np.median(scaled", "np.mean(scaled"),
        ("statistics/_indicators.py", "(count - 1) * bias", "count * bias"),
    ],
    "two-state generator": [
        ("solar/_decomposition.py", "0.347", "0.346"),
        ("generators/_two_state/equations.py", "FACTOR = 0.94", "FACTOR = 0.95"),
        ("generators/_two_state/equations.py", "1.21 * beam", "1.2 * beam"),
        ("generators/_two_state/equations.py", "SUNSHINE = 0.5", "SUNSHINE = 0.51"),
        ("generators/_two_state/equations.py", "WARMTH_C = 5.0", "WARMTH_C = 5.1"),
    ],
    "typical year": [
        ("statistics/_fitting/typical_year.py", "index.day]).mean()", "index.day]).median()"),
        ("statistics/_settings.py", "default=10.0", "default=5.0"),
    ],
    "distribution fitting": [
        ("statistics/_fitting/estimators.py", "samples.std(axis=1)", "samples.std(1, ddof=1)"),
        ("statistics/_fitting/search.py", "GAIN = 1e-5", "GAIN = 1.0"),
        ("statistics/_fitting/ranking.py", "kstwo.sf", "ksone.sf"),
        ("statistics/_fitting/ranking.py", "(as_far + 1) / (refitted + 1)", "as_far / refitted"),
    ],
    "TAG": [
        ("generators/_hourly/tag.py", "0.38 + 0.06", "0.39 + 0.06"),
        ("generators/_hourly/tag.py", "2.27 * k", "2.72 * k"),
    ],
    # Groups of printed cells.
    "critical values": [("statistics/_clearness.py", "= 0.886", "= 0.895")],
    "São Paulo GRAHAN-2": [("generators/_graham.py", "MEAN_PHI = 0.442", "MEAN_PHI = 0.443")],
    "Annex II": [("generators/_markov/library.py", "[]) if corrected else", "[]) if False else")],
    "examples": [("filling/_pagerank/method.py", "[0, 0.5, 1]", "[0, 0.51, 1]")],
    "indicator tables": [("statistics/_indicators.py", "1.96 *", "2.0 *")],
    "Paraíba": [("statistics/_fitting/families.py", "genextreme(-k", "genextreme(k")],
}


def run_guard(group):
    """Run the guard's own test of a group, on the library as it is now imported."""
    tests = importlib.import_module("published.test_guard")
    (tests.test_snapshot if group in SNAPSHOTS else tests.test_printed_cells)(group)


@cache
def passes_unbroken(group, file):
    with edited(file):
        run_guard(group)


@pytest.mark.parametrize(
    ("group", "file", "old", "new"),
    [
        pytest.param(group, *edit, id=f"{group}: {edit[1].strip()}")
        for group, edits in BREAKS.items()
        for edit in edits
    ],
)
def test_the_guard_fails_on_a_break(group, file, old, new):
    # Only a file with kernels runs otherwise for being the edited one, and needs its own control.
    passes_unbroken(
        group, file if SOURCE / file in KERNEL_MODULES.values() else BREAKS[group][0][0]
    )
    with edited(file, old, new), pytest.raises(AssertionError, match="ours moved from"):
        run_guard(group)


def test_every_method_has_a_break():
    assert set(SNAPSHOTS) - set(BREAKS) == {"random numbers"}


def test_a_break_ends_with_its_block():
    with edited(*BREAKS["sun geometry"][0]):
        assert importlib.import_module("heliosynth.solar").SOLAR_CONSTANT_W_M2 == 1366.1
    assert importlib.import_module("heliosynth").solar.SOLAR_CONSTANT_W_M2 == 1367
    run_guard("sun geometry")
