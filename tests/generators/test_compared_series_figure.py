"""The compare stage shows every series under its title, and only a few in one panel."""

from types import SimpleNamespace

from daily_tables import MEANS, SITE, autoregressive_table

from heliosynth._report.stages import compare
from heliosynth.generators import GenerateSettings, generate, method_title, model_from_means
from heliosynth.statistics import compare_synthetic


def test_many_series_are_spread_over_panels_and_named_by_their_titles():
    methods = [*GenerateSettings().methods, *(f"plug-in-{number}" for number in range(7))]
    days = generate(model_from_means(SITE, MEANS, "graham"), 1)
    result = compare_synthetic(dict.fromkeys(methods, days), MEANS, autoregressive_table(1))
    tables = SimpleNamespace(
        table=lambda name: getattr(result, name),
        facts=result.facts,
        satellite=False,
        typical_year=False,
    )
    panels = compare.polygons(tables).axes[:-2]
    assert max(len(panel.lines) for panel in panels) == 7
    legends = [[text.get_text() for text in one.get_legend().get_texts()] for one in panels[1::2]]
    assert {legend[0] for legend in legends} == {"Measured"}
    assert [name for legend in legends for name in legend[1:]] == [
        *map(method_title, ("persistent", "graham", "graham-fixed", "graham-arma", "gumbel")),
        *("MTM-1", "MTM-2", "MTM-3 (Aguiar)", "MTM-4", "MTM-5"),
        *map(method_title, methods[10:]),
    ]
    assert f"of the {len(methods)} series" in compare.findings(tables)[1]
