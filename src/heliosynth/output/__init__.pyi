from ._tables import Provenance as Provenance
from ._tables import read_table as read_table
from ._tables import write_table as write_table
