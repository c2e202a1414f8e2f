"""Reading and validating INMET years, against pandas reading the same files and nothing more."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))
