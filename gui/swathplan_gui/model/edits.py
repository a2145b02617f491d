"""The edits of a scenario that several parts of the window offer."""

from collections.abc import Collection, Sequence
from typing import Literal

import shapely

from swathplan.scenario.satellite import Satellite
from swathplan.scenario.scenario import appended
from swathplan.scenario.station import Station
from swathplan.targets.target import Target
from swathplan_gui.model.scenario_model import ScenarioModel

Kind = Literal["satellites", "targets", "stations"]
Item = Satellite | Target | Station


def _named(items: Sequence[Item], kind: Kind) -> str:
    return items[0].name if len(items) == 1 else f"{len(items):,} {kind}"


def add(model: ScenarioModel, kind: Kind, items: Sequence[Item]) -> None:
    """Add satellites, targets or stations that the scenario does not hold yet. A single target is selected."""
    held: dict[str, Item] = {each.name: each for each in getattr(model.scenario, kind)}
    new = [item for item in items if held.get(item.name) != item]
    if new:
        model.edit(f"add {_named(new, kind)}", **{kind: appended(getattr(model.scenario, kind), new)})
        model.said.emit(f"Added {_named(new, kind)}.")
    elif items:
        model.said.emit(f"The scenario holds {_named(items, kind)} already.")
    if kind == "targets" and items:
        only = model.scenario.targets[-1].name if new else items[0].name
        model.select_target(only if len(items) == 1 else None)


def add_own_targets(model: ScenarioModel, targets: Sequence[Target], always: bool = False) -> None:
    """Add targets. They replace the opening example's untouched ones if they lie elsewhere, or `always`."""
    samples = model.sample_targets
    if not samples or model.scenario.targets != samples:
        return add(model, "targets", targets)
    region = shapely.GeometryCollection([each.shape for each in samples]).envelope
    if not always and any(region.intersects(each.shape) for each in targets):
        return add(model, "targets", targets)
    model.edit(f"add {_named(targets, 'targets')}", targets=appended((), targets))
    model.said.emit(f"Added {_named(targets, 'targets')}, in place of the example's lakes.")
    model.select_target(targets[0].name if len(targets) == 1 else None)


def change(model: ScenarioModel, kind: Kind, index: int, new: Item, verb: str = "change") -> None:
    """Replace one satellite, target or station. `verb` names the step in the Edit menu."""
    items = getattr(model.scenario, kind)
    was_selected = kind == "targets" and model.selected == index
    after = model.scenario.with_replaced(kind, index, new)
    model.edit(f"{verb} {items[index].name}", pins=after.pins, **{kind: getattr(after, kind)})
    if was_selected:
        model.select_target(new.name)


def remove(model: ScenarioModel, kind: Kind, indices: Collection[int]) -> None:
    """Delete satellites, targets or stations, as one step."""
    if gone := set(indices):
        items = getattr(model.scenario, kind)
        name = _named([items[index] for index in gone], kind)
        model.edit(f"delete {name}", **{kind: tuple(item for n, item in enumerate(items) if n not in gone)})
        model.said.emit(f"Deleted {name}.")
