"""Carvalho and Maciel's generator: good and bad days, with their sun, rain, warmth and humidity."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from heliosynth import Site, solar
from heliosynth._bundle import bundled
from heliosynth._calendar import MONTH_NAMES, Calendar
from heliosynth._errors import InputError, NotEnoughData, check_format_version, warn
from heliosynth._setting_names import named
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.generators._info import GeneratorInfo
from heliosynth.generators._model import DailyModel, Monthly, check_choice
from heliosynth.generators._monthly_means import record_means, twelve_values
from heliosynth.generators._two_state import equations

if TYPE_CHECKING:
    import pandas as pd

RainRule = Literal["bad-days", "low-beam"]
_Probabilities = Monthly[Annotated[float, Field(ge=0, lt=1)]]
_Amounts = Monthly[Annotated[float, Field(ge=0)]]
# Each weather field's column, its name in messages, and the range of its monthly means.
_WEATHER = {
    "monthly_rain_mm": ("rain_mm", "rain in mm a day", 0, 100),
    "monthly_temp_c": ("temp_air_c", "temperature in °C", -80, 50),
    "monthly_humidity_pct": ("humidity_pct", "relative humidity in %", 2, 100),
}
_USUAL_MOST_RAIN_MM = 30
_MEAN_TOLERANCE = 0.003

_CAMPINAS_FORMAT_VERSION = 1


class TwoStateModel(DailyModel):
    """Each field holds the twelve months.

    ``mean_beam`` is the paper's MED over H0, and ``kt_factor`` multiplies its global energy.
    """

    season_of_month: ClassVar[IntArray] = equations.SEASON_OF_MONTH

    alpha: _Probabilities
    delta: _Probabilities
    mean_beam: _Amounts
    kt_factor: Monthly[Annotated[float, Field(gt=0, le=1)]]
    monthly_rain_mm: _Amounts | None = None
    monthly_temp_c: Monthly[float] | None = None
    monthly_humidity_pct: _Amounts | None = None
    rain_rule: RainRule = "bad-days"

    @property
    def good_share(self) -> FloatArray:
        """Prb of each month."""
        return equations.good_day_share(np.array(self.alpha), np.array(self.delta))

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, Any]]:
        """Yield ``kt``, ``good_day``, horizontal beam and diffuse, and the weather it knows."""
        self._warn_if_edited()
        alpha, delta, mean_beam = np.array([self.alpha, self.delta, self.mean_beam])
        share = self.good_share
        h0_by_day = solar.daily_h0_wh_m2(self.site.latitude, np.arange(1, 367))
        was_good = bool(rng.random() < share[0])
        for piece in pieces:
            month, h0 = piece.month - 1, h0_by_day[piece.day_of_year - 1]
            for_state, for_beam = rng.random((month.size, 2)).T
            good = equations.run_chain(for_state, alpha[month], delta[month], was_good)
            was_good = bool(good[-1])
            beam = equations.daily_beam(good, for_beam, mean_beam[month], share[month])
            kt = equations.kt_of_beam(beam) * np.array(self.kt_factor)[month]
            sun = {"beam_wh_m2": beam * h0, "dhi_wh_m2": (kt - beam) * h0}
            yield {"kt": kt, "good_day": good} | sun | self._weather(month, good, beam)

    def _warn_if_edited(self) -> None:
        """The days follow ``mean_beam``, which was solved for the means, alpha and delta."""
        kt, beam = np.array([self.monthly_kt, self.mean_beam])
        mean_kt = equations.expected(equations.kt_of_beam, beam, self.good_share) * self.kt_factor
        as_published = np.allclose(beam, equations.published_mean_beam(self.site.latitude, kt))
        if not as_published and np.abs(mean_kt - kt).max() > _MEAN_TOLERANCE:
            warn(
                lambda: (
                    "The days of this two-state model do not have its monthly_kt, as happens when "
                    f"its file is edited. Give the means, {named('alpha')} and {named('delta')} to "
                    f"{named('generate_step')} instead."
                )
            )

    def _weather(self, month: IntArray, good: BoolArray, beam: FloatArray) -> dict[str, FloatArray]:
        share, state, columns = self.good_share, good.astype(int), {}
        if self.monthly_rain_mm:
            wet, wet_share = ~good, 1 - share
            if self.rain_rule == "low-beam":
                wet = equations.is_rainy(beam)
                wet_share = equations.expected(equations.is_rainy, np.array(self.mean_beam), share)
            columns["rain_mm"] = wet * (np.array(self.monthly_rain_mm) / wet_share)[month]
        if self.monthly_temp_c:
            by_state = equations.temperature_by_state(np.array(self.monthly_temp_c), share)
            columns["temp_air_c"] = by_state[state, month]
        if self.monthly_humidity_pct:
            by_state = equations.humidity_by_state(np.array(self.monthly_humidity_pct), share)
            columns["humidity_pct"] = by_state[state, month]
        return columns


def from_means(
    method: str,
    site: Site,
    monthly_kt: ArrayLike,
    *,
    monthly_sunshine_h: ArrayLike | None = None,
    alpha: ArrayLike | None = None,
    delta: ArrayLike | None = None,
    monthly_rain_mm: ArrayLike | None = None,
    monthly_temp_c: ArrayLike | None = None,
    monthly_humidity_pct: ArrayLike | None = None,
    rain_rule: RainRule = "bad-days",
    as_published: bool = False,
) -> TwoStateModel:
    """Build the generator from twelve means of Kt, and whatever else is known by month.

    The share of good days follows from alpha and delta, else from the sunshine, else from Kt.
    ``as_published`` takes the mean beam from eq. 1, which does not return the given mean Kt.
    """
    kt = twelve_values(monthly_kt, "Kt")
    too_dull = (kt < equations.BEAMLESS_KT) & (solar.monthly_h0_wh_m2(site.latitude) > 0)
    if too_dull.any():
        raise NotEnoughData(
            f"The two-state method has no day below Kt = {equations.BEAMLESS_KT}, so it "
            f"cannot give {MONTH_NAMES[too_dull.argmax()]} its mean of {kt[too_dull][0]:.3f}. "
            "Choose another method."
        )
    if alpha is not None or delta is not None:
        transitions = equations.given_transitions(alpha, delta)
    elif monthly_sunshine_h is not None:
        relative = solar.monthly_relative_sunshine(site.latitude, monthly_sunshine_h)
        transitions = equations.usual_transitions(np.asarray(relative))
    else:
        transitions = equations.usual_transitions(solar.Angstrom().relative_sunshine(kt))
    mean_beam, kt_factor = (
        (equations.published_mean_beam(site.latitude, kt), np.ones(12))
        if as_published
        else equations.conserving_mean_beam(kt, equations.good_day_share(*transitions))
    )
    check_choice("rain rule", rain_rule, get_args(RainRule))
    climate = zip(_WEATHER, (monthly_rain_mm, monthly_temp_c, monthly_humidity_pct), strict=True)
    fields: dict[str, Any] = {"method": method, "site": site, "rain_rule": rain_rule}
    fields |= {name: _checked_weather(name, means) for name, means in climate if means is not None}
    return TwoStateModel(
        monthly_kt=tuple(kt),
        alpha=tuple(transitions[0]),
        delta=tuple(transitions[1]),
        mean_beam=tuple(mean_beam),
        kt_factor=tuple(kt_factor),
        **fields,
    )


def from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    monthly_kt: ArrayLike | None = None,
    alpha: ArrayLike | None = None,
    delta: ArrayLike | None = None,
    rain_rule: RainRule = "bad-days",
    as_published: bool = False,
) -> TwoStateModel:
    """Fit the generator to a daily table with sunshine hours, Kt or both.

    Rain, temperature and humidity are included if the table has them in every calendar month.
    ``monthly_kt`` replaces the table's own means; the other options are those of ``from_means``.
    """
    from heliosynth.quality import measured_days

    good = equations.observed_good_days(site, daily)
    years = round(equations.observed_good_days(site, measured_days(daily)).count() / 365.25, 2)
    if monthly_kt is None:
        monthly_kt, years = _means_and_years(site, daily, years)
    if alpha is None and delta is None:
        relative = solar.Angstrom().relative_sunshine(np.array(monthly_kt))
        alpha, delta = equations.observed_transitions(good, equations.usual_transitions(relative))
    options = _monthly_weather(daily)
    options.update(rain_rule=rain_rule, as_published=as_published)
    model = from_means(method, site, monthly_kt, alpha=alpha, delta=delta, **options)
    return model.model_copy(update={"record_years": years})


# It has a stage of its own in a study.
GENERATOR = GeneratorInfo(
    "two-state",
    TwoStateModel,
    from_means,
    from_record,
    {"rain_rule": "two_state.rain_rule"},
    generated_by_default=False,
)


def _checked_weather(field: str, monthly_means: ArrayLike) -> tuple[float, ...]:
    _, quantity, least, most = _WEATHER[field]
    means = twelve_values(monthly_means, quantity)
    wrong = ~((means >= least) & (means <= most))
    if wrong.any():
        raise InputError(
            f"A monthly mean of {quantity} must lie between {least} and {most}, but it is "
            f"{means[wrong][0]:g} in {MONTH_NAMES[wrong.argmax()]}. Check the unit."
        )
    if field == "monthly_rain_mm" and means.max() > _USUAL_MOST_RAIN_MM:
        warn(f"Rain is read as mm a day, and {means.max():g} looks like a month's total.")
    return tuple(means)


def _means_and_years(
    site: Site, daily: "pd.DataFrame", years_of_sunshine: float
) -> tuple[tuple[float, ...], float]:
    try:
        return record_means(site, daily)
    except NotEnoughData:
        if not equations.uses_sunshine(daily):
            raise
    coefficients = solar.Angstrom()
    with suppress(NotEnoughData):
        coefficients = solar.fit_angstrom(site, daily)
    sunshine_h = solar.long_term_monthly_sunshine_h(site, daily)
    warn(
        "The record lacks irradiation in some or all months, so mean Kt comes from sunshine hours "
        f"by Kt = {coefficients.a:.2f} + {coefficients.b:.2f} n/N."
    )
    monthly_kt = solar.monthly_kt_from_sunshine(site.latitude, sunshine_h, coefficients)
    return tuple(monthly_kt), years_of_sunshine


def _monthly_weather(daily: "pd.DataFrame") -> dict[str, Any]:
    """Return the twelve means of each kind of weather that has a possible one in every month."""
    fields = {}
    for field, (column, _, least, most) in _WEATHER.items():
        if column in daily:
            means = daily[column].groupby(daily.index.month).mean()
            if means.between(least, most).sum() == 12:
                fields[field] = means.to_numpy()
    return fields


def campinas_model() -> TwoStateModel:
    """Return the two-state generator as published for Campinas in 1979.

    It has the paper's alpha, delta and mean beam. The paper prints the beam that its eq. 1 gave,
    not the global means, so that equation is run backwards.

    References:
        Carvalho and Maciel, Simulação de sequências diárias de energia solar, UNICAMP.
    """
    path = bundled("resources/campinas.json")
    inputs = json.loads(path.read_text(encoding="utf-8"))
    check_format_version(path, inputs["format_version"], _CAMPINAS_FORMAT_VERSION)
    site = Site(inputs["latitude"], inputs["longitude"], name="Campinas")
    beam_wh_m2 = 1000 * np.array(inputs["monthly_beam_kwh_m2"])
    mean_beam = beam_wh_m2 / solar.monthly_h0_wh_m2(site.latitude)
    kt = equations.monthly_kt_of_beam(site.latitude, mean_beam)
    alpha, delta = inputs["alpha"], inputs["delta"]
    return from_means(GENERATOR.name, site, kt, alpha=alpha, delta=delta, as_published=True)
