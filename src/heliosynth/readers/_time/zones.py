"""Time zones, and how people spell them."""

import re
from zoneinfo import ZoneInfo, available_timezones

_OFFSET = re.compile(r"(?:utc|gmt|z)? ?(?:([-+]?) ?(\d\d?)(?::?(\d\d)|([.,]\d+))? ?h?)?")


def parse_zone(text: str) -> float | ZoneInfo:
    """Return hours east of UTC for ``UTC-3`` or ``+05:30``, or the zone of an IANA name."""
    spelled = text.strip().lower().replace("−", "-")
    if offset := _OFFSET.fullmatch(spelled):
        sign, hours, minutes, fraction = offset.groups(default="")
        size = float((hours or "0") + fraction.replace(",", ".")) + int(minutes or 0) / 60
        if size <= 14:
            return -size if sign == "-" else size
    for name in available_timezones():
        if name.lower() == spelled.replace(" ", "_"):
            return ZoneInfo(name)
    raise ValueError(
        f"'{text}' is not a time zone. Write UTC, hours east of it such as -3 or +05:30, "
        "or a name such as America/Sao_Paulo for a clock with daylight saving."
    )


def spell_offset(hours: float) -> str:
    return f"UTC{hours:+g}" if hours else "UTC"
