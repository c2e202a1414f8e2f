"""``heliosynth init``"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth._bundle import bundled

_EXAMPLES = ("config.yaml", "stations.tsv", "brazil.yaml", "brazil_stations.tsv")
# This hint for editors points into the repository.
_SCHEMA_HINT = "# yaml-language-server"


def init(
    folder: Annotated[Path, typer.Argument(help="The study's folder.")],
    inmet: Annotated[
        str | None,
        typer.Option(
            metavar="all|STATE|CODE,...",
            help="Study these stations of INMET's yearly archives, such as all, SC or A001,A801.",
        ),
    ] = None,
    archives: Annotated[
        Path | None,
        typer.Option(
            help="The folder of INMET's YEAR.zip. By default the first that holds any of "
            "FOLDER/data/inmet, $HELIOSYNTH_DATA/inmet and data/inmet."
        ),
    ] = None,
    years: Annotated[
        str | None,
        typer.Option(
            help="Such as 2020-2025; those in the archives' folder by default. A missing year, "
            "about 100 MB, is downloaded."
        ),
    ] = None,
    url: Annotated[
        str | None,
        typer.Option(help="Another address of the archives; {year} stands for the year."),
    ] = None,
) -> None:
    """Start a study folder with the example config and station sheet, or with INMET's stations.

    It also gets pinned requirements, a .gitignore, and a CI workflow that builds and checks it.
    """
    if inmet is not None:
        _write_inmet_study(folder, inmet, archives, years, url)
    elif (archives, years, url) != (None, None, None):
        raise InputError(
            "--archives, --years and --url go with --inmet. Add it, as in --inmet all."
        )
    else:
        _write_example(folder)
    _write_scaffold(folder)


def _write_scaffold(folder: Path) -> None:
    from heliosynth._workflow.scaffold import scaffold
    from heliosynth.output import write_text

    for name, text in scaffold().items():
        if (folder / name).exists():
            print(f"{folder / name} exists and is left as it is.", file=sys.stderr)
        else:
            write_text(folder / name, text)


def _check_new(folder: Path, names: Iterable[str]) -> None:
    from heliosynth.output import check_writable

    for path in (folder / "config" / name for name in names):
        check_writable(path)
        if path.exists():
            raise InputError(f"{path} exists and is left as it is. Name a new folder.")


def _write_example(folder: Path) -> None:
    from heliosynth.output import write_text

    target = folder / "config"
    _check_new(folder, _EXAMPLES)
    for name in _EXAMPLES:
        lines = (bundled("config") / name).read_text(encoding="utf-8").splitlines(keepends=True)
        write_text(target / name, "".join(x for x in lines if not x.startswith(_SCHEMA_HINT)))
    print(
        f"Started a study in {folder}. Put your stations into {target / 'stations.tsv'}, "
        "then call `heliosynth run` in the study's folder.",
        file=sys.stderr,
    )


def _write_inmet_study(
    folder: Path, choice: str, archives: Path | None, years: str | None, url: str | None
) -> None:
    from heliosynth._workflow import inmet_study
    from heliosynth._workflow.sheet import parse_years, spell_years
    from heliosynth.output import write_text
    from heliosynth.readers import InmetSettings

    words = inmet_study.split_choice(choice)
    try:
        wanted = [] if years is None else parse_years(years)
    except ValueError as error:
        raise InputError(f"--years {years}: {error}.") from None
    try:
        settings = InmetSettings() if url is None else InmetSettings(url=url)
    except ValueError:
        raise InputError(
            f"--url {url}: it should begin with http:// or https://, and hold {{year}}."
        ) from None
    _check_new(folder, ("config.yaml", "stations.tsv"))
    archives = archives or inmet_study.usual_archive_folder(folder)
    used = inmet_study.gather_archives(archives, wanted, settings)
    where = f"the archives of {spell_years(used)} in {archives}"
    stations = inmet_study.choose_stations(words, inmet_study.list_stations(archives, used), where)

    # A study that holds its archives can be moved.
    kept, top = archives.resolve(), folder.resolve()
    kept = kept.relative_to(top) if kept.is_relative_to(top) else kept
    count, config = sum(bool(one.sites) for one in stations), folder / "config/config.yaml"
    write_text(folder / "config/stations.tsv", inmet_study.sheet_text(stations))
    write_text(config, inmet_study.config_text(words, count, str(kept), url))
    stages = (
        "It has every stage."
        if count <= inmet_study.MOST_STATIONS_FOR_EVERY_STAGE
        else "It has validation, health checks, monthly Kt, the pooled libraries and the report; "
        f"`skip` in {config} says how to add the other stages."
    )
    print(
        f"Started a study of {count} station{'s' * (count > 1)} in {folder}, from {where}. "
        f"{stages} Call `heliosynth run` in the study's folder.",
        file=sys.stderr,
    )
