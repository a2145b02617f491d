"""The accesses of a scenario, and the ways to narrow them."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from swathplan.base.arguments import check_kind
from swathplan.base.arrays import Column, Flags, Floats, Ints
from swathplan.base.errors import InputError, suggest
from swathplan.base.table import Features, Table
from swathplan.radar.mode import Mode
from swathplan.scenario.filters import Filter
from swathplan.scenario.mission_data import mission_of, name_key
from swathplan.scenario.missions import family_missions
from swathplan.scenario.scenario import Scenario

_NAMED = "satellite", "mode", "target"
NOT_A_PROMISE = "An access is a chance to image, not the operator's promise of an image."


class Accesses(NamedTuple):
    """The geometry behind a schedule's rows, as arrays with one entry for each access.

    Times are on the continuous scale of `swathplan.base.time`.

    Attributes:
        satellite: The index of the satellite in the scenario.
        target: The index of the target in the scenario.
        start_s: When the swath first touches the target. For a point, this is its zero-Doppler time.
        end_s: When it last does, which for a point is the same.
        sign: The look side: 1 is right, −1 left, and 0 across the nadir.
        beam_low: The left edge of a steered swath, as in Strips. NaN where the swath is the whole field of regard.
        beam_high: Its right edge, likewise.
        aim_s: The time at which the access's angles are taken.
        aim_lon_deg: The longitude of the point that they are taken to.
        aim_lat_deg: Its latitude.
        aim_height_m: Its height.
        reach_start_s: When the field of regard first touches the target, which may be before a steered swath does.
        reach_end_s: When it last does.
        mode: 0 for the satellite's own mode. Any other value counts the schedule's `other_modes` from 1.
    """

    satellite: Ints
    target: Ints
    start_s: Floats
    end_s: Floats
    sign: Ints
    beam_low: Floats
    beam_high: Floats
    aim_s: Floats
    aim_lon_deg: Floats
    aim_lat_deg: Floats
    aim_height_m: Floats
    reach_start_s: Floats
    reach_end_s: Floats
    mode: Ints

    @property
    def time_s(self) -> Floats:
        """The image time: midway between the start and the end."""
        return (self.start_s + self.end_s) / 2

    def at(self, rows: Column | slice) -> "Accesses":
        """The accesses that an index array, a mask or a slice picks."""
        return Accesses._make(column[rows] for column in self)


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Table):
    """A table of accesses, with a row for each, in time order. `find_schedule` and `find_accesses` make one.

    Attributes:
        scenario: What it was computed from.
        accesses: The geometry behind each row, from which footprints are drawn.
        remarks: Sentences that say how the rows were chosen, if they are not all.
        other_modes: The modes in which an operator has planned a pass, where that is not the satellite's own.
    """

    scenario: Scenario
    accesses: Accesses
    remarks: tuple[str, ...] = ()
    other_modes: tuple[Mode, ...] = ()

    def take(self, rows: Column | slice) -> Self:
        """The accesses that an index array, a mask or a slice picks, as a schedule."""
        return replace(super().take(rows), accesses=self.accesses.at(rows))

    def names_of(self, field: str) -> dict[str, None]:
        """The names that a row can have as its "satellite", "mode" or "target"."""
        satellites = self.scenario.satellites
        if field == "mode":
            return dict.fromkeys(mode.name for mode in (*(each.mode for each in satellites), *self.other_modes) if mode)
        return dict.fromkeys(each.name for each in (satellites if field == "satellite" else self.scenario.targets))

    def names_meant(self, field: str, wanted: str) -> list[str]:
        """The scenario's satellites, modes or targets that a name stands for: in any case, or as their family."""
        names = self.names_of(field)
        found = [wanted] if wanted in names else [each for each in names if name_key(each) == name_key(wanted)]
        if field == "satellite" and not found:
            return [each.name for each in self.scenario.satellites if mission_of(each) in family_missions(wanted)]
        return found

    def rows_named(self, column: str, name: object) -> Flags:
        """A mask of the rows that have a value in a column. A name is understood as in `names_meant`."""
        meant = self.names_meant(column, str(name)) if column in _NAMED else []
        if not meant:
            return super().rows_named(column, name)
        return np.asarray(np.any([self[column] == each for each in meant], axis=0))

    def where(self, wanted: Filter) -> Self:
        """Keep the rows that pass a filter. Warnings count those for which it cannot tell, and say if it keeps none.

        Raises InputError if it names a satellite, mode or target that is not in the scenario.

        >>> import swathplan as sp
        >>> schedule = sp.find_accesses("Sentinel-1C", "Halifax", "2026-12-01T00:00Z", "2026-12-13T00:00Z")
        >>> set(schedule.where(sp.Filter(direction="ascending"))["direction"])
        {'ascending'}
        """
        check_kind("where", wanted, Filter)
        for field in _NAMED:
            if (name := getattr(wanted, field)) is not None and not self.names_meant(field, name):
                remedy = suggest(name, self.names_of(field))
                raise InputError(f"there is no {field} {name!r} in this schedule; {remedy}")
        kept = self.narrowed(wanted)
        is_explained = not len(self) or len(kept.warnings) > len(self.warnings)
        return kept if is_explained else kept.explained(f"the filters hide all {len(self):,} accesses")

    def narrowed(self, wanted: Filter) -> Self:
        """Filter like `where`, but let an unknown name match no row, since a view may set its filter first."""
        limits = wanted.summary
        remarks = (*self.remarks, f"Only accesses with {limits}.") if limits else self.remarks
        _, on_unknowns = wanted.unknowns(self)
        warnings = tuple(dict.fromkeys((*self.warnings, *on_unknowns, *wanted.hidden_by_terrain(self))))
        return replace(self.take(wanted.keeps(self)), remarks=remarks, warnings=warnings)

    def split_by_mode(self) -> Self:
        """The same rows, in a scenario that has a satellite for each mode that a row uses, after its own satellites."""
        satellites = self.scenario.satellites
        accesses = self.accesses
        if not (is_other := accesses.mode > 0).any():
            return self
        pairs, which = np.unique([accesses.satellite[is_other], accesses.mode[is_other]], axis=1, return_inverse=True)
        more = tuple(satellites[number].with_mode(self.other_modes[mode - 1]) for number, mode in pairs.T)
        satellite = accesses.satellite.copy()
        satellite[is_other] = len(satellites) + which.ravel()
        accesses = accesses._replace(satellite=satellite, mode=np.zeros_like(satellite))
        return replace(self, scenario=replace(self.scenario, satellites=satellites + more), accesses=accesses)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """Its rows with their footprints, as a GeoJSON feature collection."""
        from swathplan.access.swaths import footprints

        return Features(self, footprints(self)).__geo_interface__
