from ._bundle import snakefile as snakefile
from ._errors import HeliosynthWarning as HeliosynthWarning
from ._errors import InputError as InputError
from ._errors import NotEnoughData as NotEnoughData
from ._plugins import load_plugins as load_plugins
from ._record import Record as Record
from ._site import Site as Site
from ._version import __version__ as __version__
