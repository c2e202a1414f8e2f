from ._fill import fill_record as fill_record
from ._settings import FillSettings as FillSettings
from ._trial import Trial as Trial
from ._trial import run_trial as run_trial
