from ._read import read_record as read_record
from ._settings import ReadOptions as ReadOptions
