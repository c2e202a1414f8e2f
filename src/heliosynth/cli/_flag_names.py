"""The command line's names for the settings that the library's messages mention."""

from heliosynth._setting_names import Vocabulary

_SAME_NAME = (
    *("unit", "time_zone", "stamp", "date_order", "columns"),
    *("satellite_unit", "satellite_time_zone", "satellite_stamp"),
    *("satellite_date_order", "satellite_columns", "source", "satellite", "ground"),
    *("ghi_unit", "angstrom", "method", "library", "placement", "phi", "alpha", "delta", "model"),
    *("load_wh", "load_profile", "load_column", "record_years", "output"),
    *("load_unit", "load_time_zone", "load_stamp", "load_date_order", "load_step_minutes"),
)

FLAG_NAMES = Vocabulary(
    {
        **{name: f"--{name.replace('_', '-')}" for name in _SAME_NAME},
        "latitude": "--lat",
        "longitude": "--lon",
        "elevation_m": "--elevation",
        "inmet_code": "--station",
        "neighbours": "--neighbour",
        "satellite_files": "--satellite",
        "plugins": "--plugin",
        "pagerank_stations": None,
        "fill_method": "--method",
        "tilt_deg": "--tilt",
        "utc_offset_h": "--utc-offset",
        "temp_air_c": "--temperature",
        "fit_command": "heliosynth fit",
        "clean_step": "`heliosynth clean`",
        "fit_step": "`heliosynth fit`",
        "generate_step": "`heliosynth generate`",
        "adapt_step": "`heliosynth adapt`",
        "size_step": "`heliosynth size`",
        "fit_record": "`heliosynth fit FILE --output model.json`",
        "fit_adapted": "`heliosynth fit FILE --satellite SERIES`",
        "make_model": "`heliosynth fit`",
        "make_library": "`heliosynth fit --method markov`",
    },
    with_value="{name} {value}",
)
