"""The tables and figures of Macagnan (1989), in the order of the thesis."""

from functools import partial

from heliosynth._report.works.items import LITERATURE_FIGURE, SKETCH, Item, Work, listed
from heliosynth._report.works.macagnan import figures, libraries, tables
from heliosynth._report.works.macagnan.common import CITIES, NAME, PROCESSES
from heliosynth.generators import method_title

_WHAT_IT_IS = {
    "GRAHAN-1": "an AR(1) process with Gaussian mapping and the place's own autocorrelation",
    "GRAHAN-2": "the same with the mean autocorrelation of his fifteen places, 0.442",
    "MTM-1": "his Markov library with 20 fixed classes",
    "MTM-2": "his library with 10 classes of equal probability",
    "MTM-3": "the library of Aguiar and others (1988)",
    "MTM-4": "his library with 20 classes of equal probability",
    "MTM-5": "his library with the 10 classes of MTM-3",
}
_METHODS = {
    name: f"{method_title(method)} ({method} in a config): {_WHAT_IT_IS[name]}"
    for name, method in PROCESSES.items()
} | {
    "REAL": "measured",
    "ppc": "The loss-of-load probability: the share of days on which supply falls short",
    "ca": "The array, over the one that just covers the load in the critical month",
    "cb": "The battery, in days of load",
}


def _for_each_city(kind: str, chapter: int, first: int) -> list[tuple[str, str]]:
    return [(f"{kind} {chapter}.{first + n}", city) for n, city in enumerate(CITIES)]


_CHAPTER_2 = [
    Item(
        "Figure 2.1",
        "Daily global and extraterrestrial irradiation over one year",
        figures.irradiation_of_a_year,
        "He shows 1983 at Porto Alegre. Ours is the record's most complete year.",
    ),
    Item(
        "Figure 2.2", "The daily clearness index Kt in the same year", figures.clearness_of_a_year
    ),
    Item(
        "Table 2.1",
        "Kolmogorov-Smirnov test of whether daily Kt is normal",
        tables.normality,
        "Kt is not normal if the largest gap exceeds the critical value. São Paulo's 0.8478 is "
        "presumably 0.0848.",
    ),
    Item("Figure 2.3", "Histograms of daily Kt at four places", figures.histograms),
    Item("Table 2.2", "Statistics of daily Kt at each place", tables.station_statistics),
    Item(
        "Figure 2.4",
        "Liu and Jordan's distribution functions of daily Kt, by monthly mean",
        figures.generalised_curves,
    ),
    Item("Table 2.3", "The monthly means that are pooled for each curve", tables.intervals),
    Item(
        "Figure 2.5",
        "Measured distribution functions of daily Kt at four places, by monthly mean",
        partial(figures.cumulative_curves, with_theory=False),
    ),
    Item(
        "Figure 2.6",
        "The same curves beside the function of Hollands and Huget",
        partial(figures.cumulative_curves, with_theory=True),
    ),
    Item(
        "Table 2.4",
        "Autocorrelation of daily Kt after one and two days",
        tables.station_autocorrelations,
    ),
]
_CHAPTER_5 = [
    Item(
        "Table 5.1", "The range of daily Kt in each class of each library", libraries.class_limits
    ),
    *(
        Item(
            label,
            f"Statistics of the measured and the synthetic Kt: {city}",
            partial(tables.series_statistics, label.split()[1], city),
        )
        for label, city in _for_each_city("Table", 5, 2)
    ),
    *(
        Item(
            label,
            f"Frequency polygons of the measured and the synthetic Kt: {city}",
            partial(figures.polygons, city),
        )
        for label, city in _for_each_city("Figure", 5, 1)
    ),
    *(
        Item(
            f"Table {number}",
            f"Autocorrelation of the measured and the synthetic Kt: {' and '.join(pair)}",
            partial(tables.series_autocorrelations, number, pair),
        )
        for number, pair in {"5.6": CITIES[:2], "5.7": CITIES[2:]}.items()
    ),
    Item(
        "Table 5.8",
        "P-values of the Kolmogorov-Smirnov test of each synthetic series against the measured one",
        tables.two_sample_tests,
        "His p-values are those of two samples of 30 values. Ours test all days, taken as "
        "independent, so they detect much smaller differences and are far lower.",
    ),
    Item(
        "Table 5.9",
        "Distance DM·√n of each series from its fitted Gumbel distribution",
        tables.gumbel_distances,
        "He rejects the fit above 0.939 (5 %) or 1.007 (1 %). He does not state n. Ours counts all "
        "days of a series, so its values are larger, and grow with the length of the record.",
    ),
    *(
        Item(
            label,
            f"Gumbel's distribution of minima fitted to the measured Kt: {city}",
            partial(figures.gumbel_fit, city),
        )
        for label, city in _for_each_city("Figure", 5, 5)
    ),
    *(
        Item(
            label,
            f"Confidence intervals of Gumbel's parameters in each series: {city}",
            partial(figures.gumbel_intervals, city),
            "Like his, these intervals take the days as independent, so they are too narrow. "
            "The shaded band is that of the measured days.",
        )
        for label, city in _for_each_city("Figure", 5, 9)
    ),
]
_CHAPTER_6 = [
    listed("Figure 6.1", "The parts of a stand-alone PV system", SKETCH),
    listed("Figure 6.2", "The current-voltage curve of a PV module", LITERATURE_FIGURE),
    *(
        Item(
            label,
            f"Curves of equal loss of load from the synthetic and the measured days: {city}",
            partial(figures.sizing_curves, city),
            "He drew power laws fitted to a grid of designs. Here each point is solved for. A "
            "curve that would rest on less than one failure day is left out.",
        )
        for label, city in _for_each_city("Figure", 6, 3)
    ),
    Item(
        "Table 6.1",
        "Difference between the arrays from synthetic and from measured days, for a battery of "
        "eight days",
        tables.array_differences,
        "As in the thesis, these are absolute differences of ca on the fitted power laws.",
    ),
    Item("Figure 6.7", "Loss of load against the length of the series", figures.long_run),
    Item("Table 6.2", "Monthly mean Kt at the four places", tables.monthly_means),
]

WORK = Work(
    key="macagnan",
    name=NAME,
    title="Models for synthetic daily solar irradiation",
    citation="M. H. Macagnan (1989), MSc dissertation, Universidade Federal do Rio Grande do Sul.",
    introduction=(
        "The thesis describes the daily clearness index Kt at fifteen places in Brazil and Spain, "
        "makes synthetic series for four of them by seven processes, and sizes stand-alone PV "
        "systems on those series. His monthly means and Markov libraries are printed, so his "
        "synthetic series can be made again. His measurements are not. Where they are needed, a "
        "measured station of this study takes the city's place and is named."
    ),
    methods=_METHODS,
    items=[
        *_CHAPTER_2,
        listed("Figure 4.1", "A pond with lily pads, as an example of a Markov chain", SKETCH),
        *_CHAPTER_5,
        *_CHAPTER_6,
        Item("Annex I", "The stations, their positions and their periods", tables.sites),
        Item(
            "Annex II",
            "The Markov transition matrices",
            libraries.matrices,
            "His own four libraries are drawn towards a Kt of 0.5: the matrix for months above "
            "0.70 has a long-run mean of 0.52. The cause is unknown. MTM-3 has no such fault.",
        ),
    ],
)
