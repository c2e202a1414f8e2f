"""The tables and figures of Alvarez (2018), in the order of the thesis."""

from heliosynth._report.works.alvarez import appendices, examples, experiment, records
from heliosynth._report.works.items import (
    LITERATURE_FIGURE,
    LITERATURE_TABLE,
    PHOTOGRAPH,
    SKETCH,
    Work,
    listed,
)

_ILLUSTRATION = "An illustration. The thesis gives neither the model nor the inputs behind it."

_BACKGROUND = [
    listed("Figure 1.1", "World energy use by source", LITERATURE_FIGURE),
    listed("Table 1.1", "Temperatures of industrial processes", LITERATURE_TABLE),
    listed("Figure 1.2", "Industrial heat demand by temperature", LITERATURE_FIGURE),
    listed("Table 1.2", "Fuel saved by preheating the combustion air", LITERATURE_TABLE),
    listed("Figure 1.3", "Fuzzy sets on a temperature scale", SKETCH),
    listed("Figure 1.4", "A neural network that predicts global irradiation", SKETCH),
    listed("Figure 1.5", "One neuron of a neural network", SKETCH),
    listed("Table 1.3", "Common activation functions", LITERATURE_TABLE),
    listed("Figure 2.1", "The Earth at the two solstices", SKETCH),
    listed("Figure 2.2", "The sun's zenith angle, elevation and azimuth", SKETCH),
    listed("Figure 2.3", "The sizes of the sun and the Earth, and their distance", SKETCH),
    listed("Figure 2.4", "The solar spectrum above and below the atmosphere", LITERATURE_FIGURE),
    listed("Figure 2.5", "The paths of sunlight through the atmosphere", SKETCH),
    listed("Figure 2.6", "World map of long-term mean GHI", LITERATURE_FIGURE),
    listed("Figure 2.7", "World map of albedo", LITERATURE_FIGURE),
    listed("Table 2.1", "Albedo of common surfaces", LITERATURE_TABLE),
    listed("Figure 2.8", "Pyrheliometers on a sun tracker", PHOTOGRAPH),
    listed("Figure 2.9", "A pyranometer with a shadow band", PHOTOGRAPH),
    listed("Figure 2.10", "An unshaded pyranometer", PHOTOGRAPH),
    listed("Figure 2.11", "How optical depth changes DNI, DHI and GHI", SKETCH, _ILLUSTRATION),
    listed("Figure 2.12", "How the aerosol type changes DNI, DHI and GHI", SKETCH, _ILLUSTRATION),
    listed("Figure 2.13", "DNI, DHI and GHI on days of different cloud cover", LITERATURE_FIGURE),
]

WORK = Work(
    key="alvarez",
    name="Alvarez",
    title="Filling gaps in hourly solar irradiation with Markov chains and PageRank",
    citation="F. S. Alvarez (2018), MSc dissertation, Universidade de Évora",
    introduction=(
        "Alvarez validates the hourly records of six INMET stations in southern Brazil. He then "
        "hides known hours and estimates them from a transition matrix ranked by PageRank, in "
        "1,920 variants (his text says 1,200). He picks the best variant by comparing with the "
        "true values, which a real gap does not allow. We call that protocol hindsight, and show "
        "the blind result beside it. His irradiation is in kJ/m²; 1 Wh/m² is 3.6 kJ/m²."
    ),
    methods={
        "Melhor ajuste (best fit)": "PageRank, with the variant chosen in hindsight",
        "Modelo": "Variant: a window, a number of classes, a tolerance, a damping and a level",
        "Dias": "Window (days either side of the gap)",
        "Variação, or tolerância nos limites": "Tolerance",
        "Factor p, or coeficiente de amortização": "Damping",
        "Nível, or subclasse": "Level (1 bottom, 2 middle, 3 top of the class)",
        "LFP, or algoritmo BSRN 1": "BSRN physically possible limits (code 2, impossible)",
        "LER, or algoritmo BSRN 2": "BSRN extremely rare limits (code 29, rare)",
        "Índice de desempenho global": "Global performance index (GPI)",
        "R²": "Pearson's r",
    },
    items=[
        *_BACKGROUND,
        listed("Figure 3.1", "A chain of four states", SKETCH, "Table 3.1 has its probabilities."),
        examples.TABLE_3_1,
        records.FIGURE_4_1,
        records.TABLE_4_1,
        records.TABLE_4_2,
        listed(
            "Figure 4.2",
            "A spreadsheet as INMET supplied it",
            PHOTOGRAPH,
            "A screenshot. heliosynth reads this layout, which has one row for each day.",
        ),
        examples.TABLE_4_3,
        records.TABLE_4_4,
        records.TABLE_4_5,
        examples.TABLE_4_6,
        examples.TABLE_4_7,
        *experiment.TABLES,
        *experiment.FIGURES,
        examples.TABLE_A_1,
        *appendices.ITEMS,
    ],
)
