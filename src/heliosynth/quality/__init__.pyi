from ._inventory import inventory as inventory
from ._settings import QualitySettings as QualitySettings
from ._totals import daily_totals as daily_totals
from ._totals import long_term_monthly_kt as long_term_monthly_kt
from ._totals import monthly_means as monthly_means
from ._validate import validate_record as validate_record
from ._validated import ValidatedRecord as ValidatedRecord
