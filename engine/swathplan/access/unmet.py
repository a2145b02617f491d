"""Which condition leaves a target with no access."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np

from swathplan.access.schedule import Schedule
from swathplan.scenario.scenario import Scenario
from swathplan.targets.request import Request
from swathplan.targets.target import Target

_IN_SERVICE = "the satellites' times in service"
# The conditions in the order in which they are added, by their fields.
_CONDITIONS = (
    ("modes",),
    ("earliest", "latest"),
    ("direction",),
    ("side",),
    ("min_incidence_deg", "max_incidence_deg"),
    ("min_azimuth_deg", "max_azimuth_deg"),
)


def _given(target: Target, names: Sequence[str]) -> dict[str, object]:
    values = {name: getattr(target.request, name, None) for name in names}
    return {name: value for name, value in values.items() if value not in (None, ())}


def _phrase(values: dict[str, object]) -> str:
    """Such as "min_incidence_deg 30 and max_incidence_deg 35"."""

    def text(name: str, value: object) -> str:
        if isinstance(value, tuple):
            return ", ".join(value)
        if not isinstance(value, datetime):
            return format(value, "" if isinstance(value, str) else "g")
        if name == "latest" and value.time() == time():
            return f"{value - timedelta(days=1):%Y-%m-%d} 24:00"
        return f"{value:%Y-%m-%d %H:%M}"

    return " and ".join(f"{name} {text(name, value)}" for name, value in values.items())


def _first_times(scenario: Scenario, names: Sequence[str], search: Callable[[Scenario], Schedule]) -> dict[int, str]:
    """The time of each target's first access, by its index, when only some of its request's fields bind."""
    targets = tuple(replace(each, request=Request(**_given(each, names))) for each in scenario.targets)  # type: ignore[arg-type]
    schedule = search(replace(scenario, targets=targets))
    numbers, rows = np.unique(schedule.accesses.target, return_index=True)
    return {
        number: f"{schedule[row].time_utc:%Y-%m-%d %H:%M}"
        for number, row in zip(numbers.tolist(), rows.tolist(), strict=True)
    }


def _phrases(
    scenario: Scenario, names: Sequence[str], last: Sequence[str], search: Callable[[Scenario], Schedule]
) -> Iterator[str]:
    """Name each target's `last` condition, and the earlier `names` too where it would have an access without those.

    Where only a deadline is in the way, the first access after it is given. A later condition that by itself leaves no
    access is named too, since loosening the others would not help.
    """
    later = {
        condition: _first_times(scenario, ("modes", *condition), search)
        for condition in _CONDITIONS
        if condition[0] not in names and any(_given(each, condition) for each in scenario.targets)
    }
    alone = _first_times(scenario, ("modes", *last), search)
    late = {}
    if any(_given(each, ["latest"]) for each in scenario.targets):
        late = _first_times(scenario, [name for each in _CONDITIONS for name in each if name != "latest"], search)
    for number, target in enumerate(scenario.targets):
        others = _given(target, [name for name in names if name not in last]) if number in alone else {}
        phrase = _phrase(_given(target, last)) + (f", together with {_phrase(others)}" if others else "")
        for condition, times in later.items():
            if number not in times and (values := _given(target, condition)) and tuple(last) != ("modes",):
                phrase += f", nor any that meets {_phrase(values)}"
        yield phrase + (f" (the first after the deadline is at {late[number]})" if number in late else "")


def unmet_conditions(
    scenario: Scenario, missed: Sequence[Target], search: Callable[[Scenario], Schedule]
) -> Iterator[tuple[int, str]]:
    """For each target that has accesses but for a condition, yield its index in `missed` and a phrase that names that.

    The conditions are added one by one, and the first that leaves no access is named. `search` finds a schedule.
    """
    has_outages = any(each.outages for each in scenario.satellites)
    left = [number for number, each in enumerate(missed) if each.request or has_outages]
    in_service = tuple(replace(each, outages=()) for each in scenario.satellites)
    plain = replace(scenario, satellites=in_service, operator_plans=(), catalogue_replies=())
    names: tuple[str, ...] = ()
    for condition in ((), *_CONDITIONS):
        names += condition
        asking = [number for number in left if not condition or _given(missed[number], condition)]
        if not asking:
            continue
        targets = tuple(replace(missed[each], request=Request(**_given(missed[each], names))) for each in asking)  # type: ignore[arg-type]
        seen = search(replace(plain, targets=targets)).accesses.target
        lost = [asking[each] for each in np.setdiff1d(np.arange(len(asking)), seen)]
        # A target that no satellite's own mode sees may yet be seen in a mode that its request names.
        lost = [each for each in lost if condition or not _given(missed[each], ["modes"])]
        left = sorted({*left} - {*lost})
        if condition and lost:
            phrases = _phrases(replace(plain, targets=tuple(missed[each] for each in lost)), names, condition, search)
            yield from zip(lost, phrases, strict=True)
    yield from ((each, _IN_SERVICE) for each in left if has_outages)
