"""Correct a satellite's series by the station's record, or else choose the better of the two."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING

from heliosynth import HeliosynthWarning, InputError, NotEnoughData
from heliosynth.filling import adapt_record, months_covered
from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals, validate_record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def go_on_with(what: str, why: InputError) -> str:
    sentence = f"The satellite's series is not adapted. {why} The models are fitted to {what}."
    job.finding(sentence)
    if isinstance(why, NotEnoughData):  # The run names a failure by itself.
        warnings.warn(sentence, HeliosynthWarning, stacklevel=1)
    return sentence


given, out = snakemake.input, snakemake.output
with open_job(snakemake) as job:
    # Overrules are of the station's own sensor.
    settings = QualitySettings(**snakemake.params.quality | {"overrules": []})
    tables = job.optional_input(given.validated)
    ground, satellite = tables.validated() if tables else None, None
    try:
        record = job.satellite_record(given.satellite, given.reply, beside_ground=True)
        satellite = validate_record(replace(record, site=job.site) if ground else record, settings)
        if ground is None:
            raise NotEnoughData("The station's own record could not be read.")
        adaptation = adapt_record(satellite, ground, settings)
    except InputError as error:
        if satellite is None and ground is None:
            raise
        if satellite is None or not isinstance(error, NotEnoughData):
            raise type(error)(go_on_with("the station's own record", error)) from None
        own = months_covered(ground, settings) if ground else 0
        if own >= max(months_covered(satellite, settings), 1):
            what = f"the station's own record, which covers {own} calendar months"
            raise NotEnoughData(go_on_with(what, error)) from None
        what = f"the satellite's series alone, as the station covers only {own} calendar months"
        job.leave_out(go_on_with(what, error), out.daily, out.scores, out.monthly)
        job.set_record(satellite)
        if satellite.resolution == "monthly":
            job.write(out.monthly, satellite.frame, "The satellite's months, not adapted.")
        else:
            daily = daily_totals(satellite, settings).assign(source="satellite")
            job.write(out.daily, daily, "The satellite's days, not adapted.")
    else:
        job.set_record(satellite, ground_years=adaptation.ground_years)
        caption = "Each day: measured where it can be, and else the satellite's, adapted."
        job.write(out.daily, adaptation.daily, caption)
        caption = "Errors against the measured days, each left out of its own correction."
        job.write(out.scores, adaptation.scores, caption)
        job.leave_out("The satellite's series has days.", out.monthly)
        caption = "Daily Kt as measured, as the satellite has it, and adapted. These days taught "
        job.figure("adaptation", caption + "the correction; only the scores are blind.")
        job.finding(adaptation.in_words())
    job.write(out.events, satellite.events, "What the checks found in the satellite's series.")
    job.summary.notes += satellite.event_sentences(most=3)
