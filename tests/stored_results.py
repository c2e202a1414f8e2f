"""Results as the report gets them: tables through Parquet, and facts through JSON."""

import json

from heliosynth.output import Provenance, read_table, write_table


def through_parquet(table, folder):
    write_table(table, folder / "table.parquet", Provenance(0, {}))
    return read_table(folder / "table.parquet")


def through_json(facts):
    return json.loads(json.dumps(facts, allow_nan=False))
