from ._design import required_array as required_array
from ._risk import irradiation_risk as irradiation_risk
from ._settings import SizingSettings as SizingSettings
from ._system import Design as Design
from ._system import size_system as size_system
