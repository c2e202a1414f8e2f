"""Remove the results that the study no longer makes."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

leftovers = snakemake.params.leftovers
with job_log(snakemake):
    for path in (Path(path) for paths in leftovers.values() for path in paths):
        path.unlink(missing_ok=True)
        print(f"Removed {path}", file=sys.stderr)
        # A stage's folder and a station's go too, unless other files are left in them.
        with suppress(OSError):
            path.parent.rmdir()
            path.parent.parent.rmdir()
for place in leftovers:
    print(f"Removed: {place}", file=sys.stderr)
if not leftovers:
    print("Nothing is left over.", file=sys.stderr)
