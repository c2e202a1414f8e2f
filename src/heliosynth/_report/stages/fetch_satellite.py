"""The report's words on a fetched satellite series."""

from heliosynth.output import StageTables

TITLE = "Satellite series"
CAPTIONS = {"reply.json": "The reply as it came."}


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    database = facts.get("database", facts["provider"])
    named = "" if database == facts["provider"] else f" Its database is {database}."
    return [
        f"{facts['provider']}'s estimates from {facts['first_day']} to {facts['last_day']} were "
        f"fetched on {facts['fetched']}.{named}"
    ]
