"""The filter that narrows a table of accesses."""

from collections.abc import Sized
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from swathplan.base.arguments import check_kind, describe
from swathplan.base.arrays import Flags
from swathplan.base.errors import InputError, check_range
from swathplan.base.table import Table
from swathplan.radar.mode import Limits

STATUSES = "acquired", "not acquired", "planned", "not planned", "likely", "possible"
# The statuses of an image that exists, or that the operator means to take.
CONFIRMED = "acquired", "planned"
_CHOICES = {"direction": ("ascending", "descending"), "side": ("right", "left", "nadir"), "planned": ("yes", "no")}
# For each field of a filter that some rows cannot answer: its column, the question and the remedy.
_MAY_BE_UNKNOWN = {
    "tracks": ("relative_orbit", "the track", "filter by incidence and direction instead"),
    "planned": ("planned", "whether it is planned", "load the operator's plan for these dates"),
    "most_nesz_db": ("nesz_db", "the NESZ", "give the mode a radar"),
    "min_clear_pct": ("clear_pct", "whether the ground is clear", "add an elevation model that covers the target"),
    "coarsest_m": ("ground_resolution_m", "the resolution", "give the mode a radar"),
}


def _checked_incidences(limits: Limits) -> Limits:
    if not isinstance(limits, Sized) or isinstance(limits, str) or len(limits) != 2:
        raise InputError(
            f"incidence {describe(limits)} is not a pair of limits; give (minimum, maximum), as in (29, 46)"
        )
    for limit in limits:
        check_range("incidence", limit, -180, 180, "°")
    low, high = limits
    if low > high:
        raise InputError(f"incidence {low:g} to {high:g}° is an empty range; give the smaller limit first")
    return low, high


def _checked_statuses(statuses: tuple[str, ...] | str) -> tuple[str, ...]:
    check_kind("statuses", statuses, str | tuple | list | set)
    given = [statuses] if isinstance(statuses, str) else statuses
    words = tuple(str(each).strip().lower().replace("-", " ") for each in given)
    if unknown := [each for each in words if each not in STATUSES]:
        raise InputError(f"status {unknown[0]!r} is unknown; choose from {', '.join(STATUSES)}")
    return words


@dataclass(frozen=True)
class Filter:
    """Conditions on the rows of a schedule, for `Schedule.where`. A row must meet them all; None sets no condition.

    Case does not count in names. Raises InputError for a value that no row can have.

    Attributes:
        satellite: The name of a satellite, or of a family.
        mode: The name of a mode.
        target: The name of a target.
        direction: "ascending" or "descending".
        side: The look side: "right", "left" or "nadir".
        incidence_deg: The minimum and the maximum incidence angle.
        least_covered_pct: The minimum share of the target that the swath covers.
        tracks: The relative orbits to keep.
        sunlit: Whether the satellite is in sunlight.
        most_nesz_db: The maximum noise-equivalent sigma zero (NESZ).
        coarsest_m: The maximum size of a resolution cell, both in ground range and in azimuth.
        planned: "yes" or "no": whether the operator's plan has a datatake for the access.
        min_clear_pct: The minimum share of the covered ground that is clear of layover and shadow; 100 for points.
        statuses: The statuses to keep, of acquired, not acquired, planned, not planned, likely and possible.
    """

    satellite: str | None = None
    mode: str | None = None
    target: str | None = None
    direction: str | None = None
    side: str | None = None
    incidence_deg: Limits | None = None
    least_covered_pct: float | None = None
    tracks: tuple[int, ...] | None = None
    sunlit: bool | None = None
    most_nesz_db: float | None = None
    coarsest_m: float | None = None
    planned: str | None = None
    min_clear_pct: float | None = None
    statuses: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("satellite", "mode", "target"):
            # A satellite, a mode or a target stands for its name.
            object.__setattr__(self, name, getattr(getattr(self, name), "name", getattr(self, name)))
            check_kind(name, getattr(self, name), str | None)
        if isinstance(self.planned, bool):
            object.__setattr__(self, "planned", "yes" if self.planned else "no")
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None:
                if (word := str(value).strip().lower()) not in (*choices, ""):
                    raise InputError(f"{name} {value!r} is unknown; choose from {', '.join(choices)}")
                object.__setattr__(self, name, word)
        if self.sunlit not in (None, True, False):
            raise InputError(f"sunlit {self.sunlit!r} is neither True nor False; give one of those")
        if self.incidence_deg is not None:
            object.__setattr__(self, "incidence_deg", _checked_incidences(self.incidence_deg))
        if self.statuses is not None:
            object.__setattr__(self, "statuses", _checked_statuses(self.statuses))
        if self.tracks is not None:
            tracks = [self.tracks] if isinstance(self.tracks, Real | str) else list(self.tracks)
            for track in tracks:
                check_kind("tracks", track, int)
            object.__setattr__(self, "tracks", tuple(tracks))
        for name, low, high in (("least_covered_pct", 0, 100), ("most_nesz_db", -1e9, 1e9), ("coarsest_m", 0, 1e9)):
            check_range(name, getattr(self, name) or 0, low, high)
        check_range("min_clear_pct", self.min_clear_pct or 0, 0, 100)

    @property
    def summary(self) -> str:
        """The conditions in words, as in "direction ascending, statuses planned or acquired"."""

        def text(name: str, value: object) -> str:
            if not isinstance(value, tuple):
                return str(value)
            return (" to " if name == "incidence_deg" else " or ").join(map(str, value))

        return ", ".join(f"{name} {text(name, value)}" for name, value in vars(self).items() if value is not None)

    def keeps(self, table: Table) -> Flags:
        """A mask of the accesses in a table that meet every condition. One whose value is unknown does not."""
        keep = np.ones(len(table), dtype=bool)
        for name in ("satellite", "mode", "target", "direction", "side", "sunlit", "planned"):
            if getattr(self, name) is not None:
                keep &= table.rows_named(name, getattr(self, name))
        if self.incidence_deg is not None:
            min_deg, max_deg = self.incidence_deg
            keep &= (table["incidence_deg"] >= min_deg) & (table["incidence_deg"] <= max_deg)
        if self.least_covered_pct is not None:
            keep &= np.round(table["covered_pct"], 2) >= self.least_covered_pct
        if self.min_clear_pct is not None:
            keep &= np.round(table["clear_pct"], 2) >= self.min_clear_pct
        if self.statuses is not None:
            keep &= np.isin(table["status"], self.statuses)
        if self.tracks is not None:
            keep &= np.isin(table["relative_orbit"], self.tracks)
        if self.most_nesz_db is not None:
            keep &= table["nesz_db"] <= self.most_nesz_db
        if self.coarsest_m is not None:
            keep &= np.maximum(table["ground_resolution_m"], table["azimuth_resolution_m"]) <= self.coarsest_m
        return keep

    def hidden_by_terrain(self, table: Table) -> list[str]:
        """A sentence if `min_clear_pct` leaves out every access that meets the other conditions, or else none."""
        if self.min_clear_pct is None or self.keeps(table).any():
            return []
        clear_pct = table["clear_pct"][replace(self, min_clear_pct=None).keeps(table)]
        if np.isnan(clear_pct).all():
            return []
        best_pct = np.round(np.nanmax(clear_pct), 2)
        remedy = "ask for less, or try" if best_pct else "try"
        return [
            f"no access has {self.min_clear_pct:g}% of its ground clear of layover and shadow, and the best has "
            f"{best_pct:g}%; {remedy} another direction, side or incidence"
        ]

    def unknowns(self, table: Table) -> tuple[Flags, list[str]]:
        """The rows that are left out only because what the filter asks for is not known, and sentences that say so."""
        asked = [name for name in _MAY_BE_UNKNOWN if getattr(self, name) is not None]
        unknown = np.zeros(len(table), dtype=bool)
        sentences: list[str] = []
        if not asked:
            return unknown, sentences
        otherwise_kept = replace(self, **dict.fromkeys(asked)).keeps(table)
        for name in asked:
            column, question, remedy = _MAY_BE_UNKNOWN[name]
            rows = otherwise_kept & (table[column] == "" if table[column].dtype == object else np.isnan(table[column]))
            unknown |= rows
            if count := int(rows.sum()):
                whose = ", ".join(sorted(set(table["satellite"][rows]))[:5])
                some = f"{count:,} access{'es' if count > 1 else ''} of {whose}"
                sentences.append(
                    f"{question} is unknown for {some}, so the filter cannot tell, and lists none; {remedy}"
                )
        return unknown, sentences
