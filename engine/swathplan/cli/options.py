"""Options that several commands share, each group declared once as a dataclass."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from swathplan.formats.typed import DESIGN_FIELDS, RADAR_FIELDS
from swathplan.scenario.filters import STATUSES
from swathplan.scenario.view import DEFAULT_CELLS


def _in_panel(panel: str) -> Callable[..., Any]:
    """A function that declares options under one heading of the help."""

    def option(name: str, metavar: str, help_text: str, *short: str) -> Any:
        return typer.Option(name, *short, metavar=metavar, help=help_text, rich_help_panel=panel, show_default=False)

    return option


_satellites = _in_panel("Satellites")
_mode = _in_panel("Mode")
_where = _in_panel("Targets and window")
_terrain = _in_panel("Terrain")
_status = _in_panel("Planned and acquired")
_filters = _in_panel("Filters")
_grid = _in_panel("Grid")
_output = _in_panel("Output")
# Values are taken as texts, so that the engine's own parsers word the errors.
_Text = str | None
_Texts = list[str] | None
_RADAR_HELP = f"Give the mode a radar, for NESZ and resolution. Keys: {', '.join(RADAR_FIELDS)}."
SCHEDULER_HELP = "Do the work on a Dask cluster, as in tcp://HOST:8786."
_DESIGN_HELP = f"A designed orbit, as in repeat=3/44,ltan=18:00. Keys: {', '.join(DESIGN_FIELDS)}, name. Repeatable."


@dataclass(frozen=True)
class ScenarioOptions:
    """The satellites, modes, targets and time window, as typed. `cli.build` makes a scenario of them."""

    project: Annotated[Path | None, typer.Argument(help="A project file. Options override it.", show_default=False)] = (
        None
    )
    example: Annotated[_Text, _satellites("--example", "NAME", "Start from an example, such as great-lakes.")] = None
    orbit: Annotated[_Texts, _satellites("--orbit", "FILE", "TLE, OMM, OEM, EOF, nodes or vectors. Repeatable.")] = None
    satellite: Annotated[
        _Texts,
        _satellites(
            "--satellite", "NAME", "A name, family or catalogue number, in the orbit files or built in. Repeatable."
        ),
    ] = None
    fetch: Annotated[
        _Texts, _satellites("--fetch", "NAME", "Ask CelesTrak for a name, a family or a catalogue number. Repeatable.")
    ] = None
    refresh: Annotated[bool, _satellites("--refresh", "", "Ask CelesTrak for the satellites' newest elements.")] = False
    no_drag: Annotated[bool, _satellites("--no-drag", "", "Propagate element sets without their drag terms.")] = False
    update_missions: Annotated[
        bool, _satellites("--update-missions", "", "Replace a project's out-of-date built-in modes and numbers.")
    ] = False
    operator_plan: Annotated[
        _Texts, _status("--operator-plan", "FILE", "A plan of Sentinel-1, Sentinel-2 or NISAR. Repeatable.")
    ] = None
    design: Annotated[_Texts, _satellites("--design", "KEY=VALUE,...", _DESIGN_HELP)] = None
    hold: Annotated[
        _Text,
        _satellites(
            "--hold", "DAYS/REVS", "Keep the element set on this repeat ground track, as orbit maintenance would."
        ),
    ] = None
    revolution: Annotated[
        _Text, _satellites("--revolution", "N@TIME", "Give the number N to the revolution that is under way at TIME.")
    ] = None
    walker: Annotated[
        _Text,
        _satellites(
            "--walker",
            "T/P/F",
            "Make a Walker delta constellation of one satellite: total, planes and phasing, as in 6/3/1.",
        ),
    ] = None
    walker_star: Annotated[
        _Text,
        _satellites("--walker-star", "T/P/F", "Make a Walker star constellation, whose planes span 180° of RAAN."),
    ] = None
    along_track: Annotated[
        _Text, _satellites("--along-track", "N", "Spread N copies of one satellite along its repeat ground track.")
    ] = None
    mode: Annotated[_Text, _mode("--mode", "NAME", "A mode of a built-in mission; its first by default.")] = None
    incidence: Annotated[
        _Text, _mode("--incidence", "MIN:MAX", "A mode of your own, by incidence angle in degrees.")
    ] = None
    look: Annotated[_Text, _mode("--look", "MIN:MAX", "A mode of your own, by look (off-nadir) angle in degrees.")] = (
        None
    )
    ground_range: Annotated[
        _Text, _mode("--ground-range", "MIN:MAX", "A mode of your own, by ground range from the track in km.")
    ] = None
    slant_range: Annotated[_Text, _mode("--slant-range", "MIN:MAX", "A mode of your own, by slant range in km.")] = None
    roll: Annotated[
        _Text,
        _mode(
            "--roll", "RATE@KM", "Roll steering: change the look angles by RATE degrees for each km of height above KM."
        ),
    ] = None
    min_sun_elevation: Annotated[
        _Text,
        _mode(
            "--min-sun-elevation", "DEG", "Image only where the Sun is at least this high; -90 allows the night too."
        ),
    ] = None
    side: Annotated[_Text, _mode("--side", "SIDE", "The look side: right (the default), left, both or nadir.")] = None
    swath_km: Annotated[
        _Text, _mode("--swath-km", "W", "A swath of this width in km, steered within the field of regard.")
    ] = None
    beam: Annotated[
        _Texts, _mode("--beam", "MIN:MAX", "A beam to choose from, within the field of regard. Repeatable.")
    ] = None
    squint: Annotated[
        _Text,
        _mode("--squint", "DEG", "Let the mode look this far ahead of or behind the zero-Doppler plane, at points."),
    ] = None
    dwell_s: Annotated[_Text, _mode("--dwell-s", "S", "The length of the mode's image of a point, in a plan.")] = None
    radar: Annotated[_Text, _mode("--radar", "KEY=VALUE,...", _RADAR_HELP)] = None
    direction: Annotated[_Text, _mode("--direction", "WAY", "Keep only the ascending or the descending passes.")] = None
    target: Annotated[
        _Texts, _where("--target", "TEXT", "NAME[, REGION], LAT,LON[,HEIGHT_M], WKT or online:NAME. Repeatable.")
    ] = None
    targets: Annotated[_Texts, _where("--targets", "FILE", "A table or a GIS file of targets. Repeatable.")] = None
    layout: Annotated[
        _Text,
        _where("--layout", "KEY=VALUE,...", "The target files' columns and CRS, as in lat=3,lon=4,crs=EPSG:32607."),
    ] = None
    skip_bad_rows: Annotated[
        bool, _where("--skip-bad-rows", "", "Skip the target files' bad rows, and list them in a warning.")
    ] = False
    start: Annotated[
        _Text,
        _where("--start", "TIME", "The time window's start, in ISO 8601; UTC unless it has an offset. Now by default."),
    ] = None
    end: Annotated[_Text, _where("--end", "TIME", "The time window's end.")] = None
    days: Annotated[_Text, _where("--days", "N", "The time window's length in days; 12 by default.")] = None
    dem: Annotated[
        _Texts, _terrain("--dem", "FILE", "An elevation model as GeoTIFF, or copernicus to download one. Repeatable.")
    ] = None
    dem_datum: Annotated[
        _Text, _terrain("--dem-datum", "DATUM", "What the files' heights are over: geoid (the default) or ellipsoid.")
    ] = None
    clear_ground: Annotated[
        bool,
        _terrain(
            "--clear-ground", "", "In coverage, mosaics and plans, count only ground clear of layover and shadow."
        ),
    ] = False
    fetch_plans: Annotated[bool, _status("--fetch-plans", "", "Download the operators' current plans.")] = False
    acquired: Annotated[bool, _status("--acquired", "", "Ask the catalogues what was imaged, and what is likely.")] = (
        False
    )
    confirmed_only: Annotated[
        bool, _status("--confirmed-only", "", "In coverage, mosaics and pairs, count only the acquired and planned.")
    ] = False
    save: Annotated[Path | None, _output("--save", "FILE", "Also save the scenario as a project file.")] = None


@dataclass(frozen=True)
class FilterOptions:
    """Which accesses to keep, as typed, and the time zone for their local times."""

    track: Annotated[_Texts, _filters("--track", "N", "Only this relative orbit. Repeatable.")] = None
    min_covered: Annotated[
        _Text, _filters("--min-covered", "PCT", "Only accesses that cover at least this share of the target.")
    ] = None
    within: Annotated[
        _Text, _filters("--within", "MIN:MAX", "Only accesses whose incidence angle is in this range, in degrees.")
    ] = None
    sunlit: Annotated[bool, _filters("--sunlit", "", "Only while the satellite is in sunlight.")] = False
    planned: Annotated[
        bool, _filters("--planned", "", "Only accesses that are in the operator's acquisition plan.")
    ] = False
    max_nesz: Annotated[
        _Text, _filters("--max-nesz", "DB", "Only accesses whose NESZ is at most this. The mode needs a radar.")
    ] = None
    max_resolution: Annotated[
        _Text,
        _filters("--max-resolution", "M", "Only accesses whose resolution is this or finer. The mode needs a radar."),
    ] = None
    min_clear: Annotated[
        _Text,
        _filters("--min-clear", "PCT", "Only accesses with this share clear of layover and shadow. It needs terrain."),
    ] = None
    status: Annotated[_Texts, _filters("--status", "A,B", f"Only accesses that are: {', '.join(STATUSES)}.")] = None
    zone: Annotated[_Text, _output("--zone", "NAME", "Add the column time_local, as in America/Toronto.")] = None


@dataclass(frozen=True)
class StationOptions:
    """The ground stations and their elevation mask, as typed."""

    station: Annotated[
        _Texts, _where("--station", "TEXT", "A ground station: LAT,LON[,HEIGHT_M], or a name. Repeatable.")
    ] = None
    stations: Annotated[
        _Texts, _where("--stations", "FILE", "A file of points, with any columns mask_deg and horizon. Repeatable.")
    ] = None
    mask: Annotated[
        _Text, _where("--mask", "DEG", "The elevation mask of the stations that have none in a file; 5 by default.")
    ] = None


@dataclass(frozen=True)
class GridOptions:
    """Where a revisit grid lies and how many cells it has, as typed."""

    grid: Annotated[
        _Text, _grid("--grid", "WHERE", "List revisit statistics for equal-area cells: over the targets, or the globe.")
    ] = None
    cells: Annotated[_Text, _grid("--cells", "N", f"About how many cells; {DEFAULT_CELLS:,} by default.")] = None
    scheduler: Annotated[_Text, _grid("--scheduler", "ADDRESS", SCHEDULER_HELP)] = None


@dataclass(frozen=True)
class OutputOptions:
    """Where the results go, in which format, and with which columns."""

    format: Annotated[_Text, _output("--format", "FORMAT", "table (on a terminal), csv (in a pipe) or json.")] = None
    output: Annotated[
        Path | None, _output("--output", "FILE", "Write a file instead, in the format of its extension.", "-o")
    ] = None
    columns: Annotated[_Text, _output("--columns", "A,B,...", "Only these columns, or all.")] = None
    cancel_gone: Annotated[
        bool, _output("--cancel-gone", "", "When -o replaces a calendar, cancel its events that are no longer listed.")
    ] = False
    bom: Annotated[bool, _output("--bom", "", "Start the CSV file of -o with a byte-order mark, for Excel.")] = False
    overview: Annotated[
        bool, _output("--overview", "", "Start a schedule's workbook with sheets for the eye, as the window does.")
    ] = False


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take groups of options, each as one dataclass parameter.

    Typer knows only flat signatures. The wrapper shows it each dataclass's fields as options, and gathers their
    values into the dataclass again before it calls the command.
    """
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {each.name: each.annotation for each in own if is_dataclass(each.annotation)}
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat: list[inspect.Parameter] = []
    for each in own:
        flat += fields[each.name].values() if each.name in groups else [each]

    @functools.wraps(command)
    def grouped(**values: Any) -> None:
        built = {name: group(**{field: values.pop(field) for field in fields[name]}) for name, group in groups.items()}
        command(**values, **built)

    grouped.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    grouped.__annotations__ = {each.name: each.annotation for each in flat}
    return grouped
