"""One module a command. A new one is a module and a line in ``COMMANDS``."""

from heliosynth.cli._commands import (
    adapt,
    archive,
    check,
    clean,
    distributions,
    export,
    fetch,
    fill,
    fit,
    generate,
    init,
    pin,
    risk,
    run,
    simulate,
    size,
)

COMMANDS = (
    fetch.fetch,
    clean.clean,
    fill.fill,
    adapt.adapt,
    fit.fit,
    generate.generate,
    export.export,
    size.size,
    simulate.simulate,
    risk.risk,
    distributions.distributions,
    init.init,
    run.run,
    pin.pin,
    check.check,
    archive.archive,
)
