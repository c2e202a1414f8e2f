"""The five works, in the order of the report."""

from heliosynth._report.works import adaro, alvarez, carvalho, macagnan, souza

WORKS = {module.WORK.key: module.WORK for module in (macagnan, alvarez, carvalho, adaro, souza)}
