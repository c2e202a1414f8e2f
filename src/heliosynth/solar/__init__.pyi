from ._clear_sky import daily_clear_sky_wh_m2 as daily_clear_sky_wh_m2
from ._geometry import daily_h0_wh_m2 as daily_h0_wh_m2
from ._geometry import day_length_h as day_length_h
from ._geometry import monthly_h0_wh_m2 as monthly_h0_wh_m2
from ._intervals import sun_over_intervals as sun_over_intervals
from ._sunshine import fit_angstrom as fit_angstrom
from ._sunshine import monthly_kt_from_sunshine as monthly_kt_from_sunshine
from ._tilted import tilted_wh_m2 as tilted_wh_m2
