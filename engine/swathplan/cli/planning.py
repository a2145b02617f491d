"""The commands that choose among accesses: the acquisition plan and the InSAR pairs."""

import re
from collections.abc import Sequence
from dataclasses import make_dataclass, replace
from typing import Annotated, Any

import typer

from swathplan.access.search import find_schedule
from swathplan.base.errors import InputError, error_context
from swathplan.base.time import parse_time
from swathplan.cli.build import build_filter, build_imaging_scenario, save_project
from swathplan.cli.calculators import option_for
from swathplan.cli.options import FilterOptions, OutputOptions, ScenarioOptions, StationOptions, with_option_groups
from swathplan.cli.output import SCHEDULE_SUFFIXES, check_output, progress_bar, say, show, show_chart
from swathplan.cli.schedules import MAIN_COLUMNS
from swathplan.formats.orbits.orbit_files import pick_satellites
from swathplan.formats.typed import parse_pairs
from swathplan.planning.pairs import find_pairs
from swathplan.planning.plan import find_plan
from swathplan.scenario.published_limits import published_limits, with_published_limits
from swathplan.scenario.rules import Pin
from swathplan.scenario.satellite import Satellite
from swathplan.studies.plan_inputs import PAIR_INPUTS, PLAN_INPUTS
from swathplan.studies.satellite_limits import with_limit_texts
from swathplan.studies.study import Input, parse_inputs

_LIMITS_HELP = (
    "One satellite's or family's own limits, with the flags' names as keys, as in RCM-1:duty-s=60. "
    "Also outage=START/END, "
    "and modes=A+B for further modes. Repeatable."
)
_PAIR_COLUMNS = (
    "target",
    "relative_orbit",
    "first_satellite",
    "first_time_utc",
    "second_satellite",
    "second_time_utc",
    "days",
    "perpendicular_baseline_m",
    "critical_baseline_m",
)


def _options_for(inputs: Sequence[Input]) -> Any:
    """A dataclass with an option for each input, which `with_option_groups` can unfold."""
    return make_dataclass("Options", [(each.key, option_for(each).annotation, None) for each in inputs])


# The groups of options for the plan's constraints and for the pairs' limits.
RuleOptions = _options_for(PLAN_INPUTS)
PairOptions = _options_for(PAIR_INPUTS)


def _pins(flag: str, texts: list[str] | None, wanted: bool) -> list[Pin]:
    with error_context(flag):
        parts = (text.rpartition("@") for text in texts or ())
        return [Pin(target.strip(), parse_time(time), wanted) for target, _, time in parts]


def _with_limits(satellites: Sequence[Satellite], texts: Sequence[str], published: bool) -> list[Satellite]:
    """Apply --limits, and then --published-limits to what those leave open."""
    satellites = list(satellites)
    for text in texts:
        with error_context("--limits"):
            if not (parts := re.fullmatch(r"([^=]+):([^:=]+=.*)", text, re.DOTALL)):
                raise InputError(f"{text!r} names no satellite or no limit; write it like RCM-1:duty-s=60")
            pairs = parse_pairs(parts[2])
            if empty := [key for key, value in pairs.items() if not value.strip()]:
                raise InputError(f"{empty[0]!r} has no value; write KEY=VALUE, as in duty-s=60")
            for picked in pick_satellites(satellites, parts[1].strip()):
                number = next(place for place, each in enumerate(satellites) if each.name == picked.name)
                changed = with_limit_texts(satellites[number], pairs)
                outages = tuple(dict.fromkeys((*satellites[number].outages, *changed.outages)))
                satellites[number] = replace(changed, outages=outages)
    if not published:
        return satellites
    say("note", *(f"{each.name}: {published_limits(each).source}." for each in satellites if each.enabled))
    return [with_published_limits(each) for each in satellites]


@with_option_groups
def plan(
    options: ScenarioOptions,
    rules: RuleOptions,  # type: ignore[valid-type]
    stations: StationOptions,
    output: OutputOptions,
    pin: Annotated[
        list[str] | None, typer.Option(metavar="TARGET@TIME", help="Force this access into the plan. Repeatable.")
    ] = None,
    forbid: Annotated[
        list[str] | None, typer.Option(metavar="TARGET@TIME", help="Keep this access out of the plan. Repeatable.")
    ] = None,
    limits: Annotated[list[str] | None, typer.Option(metavar="SATELLITE:KEY=VALUE,...", help=_LIMITS_HELP)] = None,
    published: Annotated[
        bool,
        typer.Option(
            "--published-limits", help="Give each built-in satellite the limits that its operator has published."
        ),
    ] = False,
    left_out: Annotated[bool, typer.Option("--left-out", help="List the targets left out, and why, instead.")] = False,
    curve: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="List an on-board resource against time instead: battery or storage."),
    ] = None,
) -> None:
    """Plan the images that score the most priority, within each satellite's duty cycle, battery and storage."""
    check_output(output, SCHEDULE_SUFFIXES)
    changes = parse_inputs(PLAN_INPUTS, vars(rules), by_flag=True)
    pins = (*_pins("--pin", pin, True), *_pins("--forbid", forbid, False))
    scenario = build_imaging_scenario(replace(options, save=None), stations=stations)
    scenario = replace(scenario, rules=replace(scenario.rules, **changes), pins=(*scenario.pins, *pins))
    scenario = replace(scenario, satellites=tuple(_with_limits(scenario.satellites, limits or (), published)))
    with progress_bar() as progress:
        found = find_plan(scenario, progress)
    save_project(scenario.with_view(plan=found.saved, selection="plan"), options)
    if curve is None:
        known = (each for each in ("squint_deg", "downlink_station", "delay_h") if not found.schedule.is_blank(each))
        main_columns = *MAIN_COLUMNS, "priority", *known
        show(found.left_out if left_out else found.schedule, output, () if left_out else main_columns, found.left_out)
    elif chart := next((each for each in found.charts if each.title.lower() == curve.lower()), None):
        show_chart(chart, output)
    else:
        raise InputError(
            f"--curve: there is none of {curve!r}; give battery with --battery-wh, or storage with --storage-gbit"
        )
    say("note", found.summary)
    if len(found.left_out) and not left_out:
        say("note", f"{len(found.left_out):,} of {len(scenario.targets):,} targets fall short; --left-out says why.")


@with_option_groups
def pairs(options: ScenarioOptions, wanted: PairOptions, filters: FilterOptions, output: OutputOptions) -> None:  # type: ignore[valid-type]
    """List the InSAR pairs: passes on the same track, side and mode, with their baselines."""
    check_output(output)
    values = parse_inputs(PAIR_INPUTS, vars(wanted), by_flag=True)
    kept = build_filter(filters)
    with progress_bar() as progress:
        table = find_pairs(find_schedule(build_imaging_scenario(options), progress).where(kept), **values)
    show(table, output, (*_PAIR_COLUMNS, "clear_pct") if "clear_pct" in table.columns else _PAIR_COLUMNS)
    # The notes that start with "no" say why a value is missing, and a terminal does not show their column.
    notes = {note for cell in set(table["notes"]) for note in cell.split("; ")}
    say("note", *sorted(f"{note}." for note in notes if note.startswith("no ")))
