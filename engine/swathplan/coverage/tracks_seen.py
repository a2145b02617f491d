"""A map of a target that tells how many tracks see each spot, clear of layover and shadow."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from swathplan.access.schedule import Schedule
from swathplan.access.terrain_views import POINT_RADIUS_KM
from swathplan.base.arguments import checked
from swathplan.base.arrays import Flags, Floats
from swathplan.base.errors import InputError, error_context, suggest
from swathplan.base.progress import Progress, checkpoint
from swathplan.coverage.track_groups import Track, group_tracks
from swathplan.earth.polygons import circle
from swathplan.targets.target import PointTarget, Target
from swathplan.terrain.elevation import elevation_model
from swathplan.terrain.masks import usable_cell_m
from swathplan.terrain.plane import middle_of
from swathplan.terrain.profiles import Classes, Visibility

# Besides the Visibility of ground that a track images, a cell may hold these.
NOT_IMAGED = 4
NO_DATA = 255
MAX_CELLS = 4_000_000
_CELLS_AT_ONCE = 250_000


@dataclass(frozen=True)
class MaskGrid:
    """Square cells in an equal-area projection about a target's middle, with north up. Rows run down from the top."""

    crs: str
    left_m: float
    top_m: float
    step_m: float
    shape: tuple[int, int]

    @classmethod
    def over(cls, shape: shapely.Geometry, step_m: float) -> "MaskGrid":
        """The grid round a shape, with this step or, if that gives over MAX_CELLS, a longer one."""
        from pyproj import Proj

        crs = "+proj=laea +lon_0={:.6f} +lat_0={:.6f} +datum=WGS84".format(*middle_of(shape))
        x_m, y_m = Proj(crs)(*shapely.get_coordinates(shapely.segmentize(shape, 0.01)).T)
        step_m = max(step_m, math.sqrt(np.ptp(x_m) * np.ptp(y_m) / MAX_CELLS))
        rows, columns = (int(np.ptp(each) // step_m) + 1 for each in (y_m, x_m))
        return cls(crs, float(x_m.min()), float(y_m.max()), step_m, (rows, columns))

    @cached_property
    def projection(self) -> Any:
        """The pyproj function from longitude and latitude to metres."""
        from pyproj import Proj

        return Proj(self.crs)

    def centres(self) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of the cells, as flat arrays."""
        down_m, right_m = (self.step_m * (np.arange(count) + 0.5) for count in self.shape)
        lon_deg, lat_deg = self.projection(*np.meshgrid(self.left_m + right_m, self.top_m - down_m), inverse=True)
        return lon_deg.ravel(), lat_deg.ravel()


@dataclass(frozen=True, eq=False)
class TrackCounts:
    """How many tracks see each spot of a target. `count_tracks` makes one.

    Attributes:
        grid: The cells.
        counts: The number in each cell, (rows, columns). It is NO_DATA where that is unknown, and outside the target.
        names: The name of each track that was counted.
        shape: The ground that is mapped, in longitude and latitude.
    """

    grid: MaskGrid
    counts: Classes
    names: tuple[str, ...]
    shape: shapely.Geometry

    @property
    def tracks(self) -> int:
        """The number of tracks that were counted."""
        return len(self.names)

    def holds(self, lon_deg: Floats, lat_deg: Floats) -> Flags:
        """Whether places lie in the ground that is mapped."""
        return np.asarray(shapely.contains_xy(self.shape, lon_deg, lat_deg))

    def at(self, lon_deg: Floats, lat_deg: Floats) -> Floats:
        """The number at places, in arrays of any one shape. It is NaN where it is unknown, and outside the target."""
        grid = self.grid
        places = np.broadcast_arrays(lon_deg, lat_deg)
        x_m, y_m = (np.reshape(each, places[0].shape) for each in grid.projection(*map(np.ravel, places)))
        row, column = (grid.top_m - y_m) / grid.step_m, (x_m - grid.left_m) / grid.step_m
        inside = (row >= 0) & (row < grid.shape[0]) & (column >= 0) & (column < grid.shape[1])
        counts = np.full(np.shape(row), np.nan)
        counts[inside] = self.counts[row[inside].astype(int), column[inside].astype(int)]
        return np.where(counts == NO_DATA, np.nan, counts)


def _target_and_tracks(schedule: Schedule, target: Target | str) -> tuple[Target, list[Track]]:
    targets = schedule.scenario.targets
    name = target if isinstance(target, str) else target.name
    names = schedule.names_meant("target", name)
    numbers = [number for number, each in enumerate(targets) if each == target or each.name in names]
    if not numbers:
        raise InputError(f"there is no target {name!r} in this schedule; {suggest(name, schedule.names_of('target'))}")
    number = next((each for each in numbers if targets[each] == target), numbers[0])
    tracks = group_tracks(schedule.take(schedule.accesses.target == number))
    if not tracks:
        raise InputError(f"{name} has no side-looking access; lengthen the window, or loosen the filters")
    if len(tracks) >= NO_DATA:
        raise InputError(f"{name} has {len(tracks):,} tracks, which is over {NO_DATA - 1}; shorten the window")
    return targets[number], tracks


def map_tracks(
    schedule: Schedule, target: Target | str, progress: Progress, on_mask: Callable[[Classes], None]
) -> TrackCounts:
    """Do the work of `count_tracks`, and hand each track's mask on the grid to `on_mask`, in the order of the names."""
    if schedule.scenario.terrain is None:
        raise InputError("the scenario has no terrain; add an elevation model")
    model = elevation_model(schedule.scenario.terrain)
    target, tracks = _target_and_tracks(schedule, target)
    shape = circle(target.lon_deg, target.lat_deg, POINT_RADIUS_KM) if isinstance(target, PointTarget) else target.shape
    with error_context(target.name):
        usable_cell_m(model, shape)
    grid = MaskGrid.over(shape, tracks[0].mask(model, shape).step_m)
    lon_deg, lat_deg = grid.centres()
    inside = np.flatnonzero(shapely.contains_xy(shape, lon_deg, lat_deg))
    counts = np.zeros(len(lon_deg), dtype=np.uint8)
    is_unknown = np.zeros(len(lon_deg), dtype=bool)
    for done, track in enumerate(tracks):
        progress(done / len(tracks))
        mask, imaged = track.mask(model, shape), track.imaged(shape)
        classes = np.full(len(lon_deg), NO_DATA, dtype=np.uint8)
        for cells in np.array_split(inside, len(inside) // _CELLS_AT_ONCE + 1):
            checkpoint()
            places = lon_deg[cells], lat_deg[cells]
            is_imaged = imaged is shape or shapely.intersects_xy(imaged, *places)
            classes[cells] = np.where(is_imaged, mask.at(*places), NOT_IMAGED)
        classes[classes == Visibility.UNKNOWN] = NO_DATA
        counts += classes == Visibility.CLEAR
        is_unknown |= classes == NO_DATA
        on_mask(classes.reshape(grid.shape))
    counts[is_unknown] = NO_DATA
    return TrackCounts(grid, counts.reshape(grid.shape), tuple(each.name for each in tracks), shape)


@checked
def count_tracks(schedule: Schedule, target: Target | str, progress: Progress = lambda share: None) -> TrackCounts:
    """Count the tracks that image each spot of a target clear of layover and shadow. A point is mapped to 2 km round.

    The tracks are those of `compare_tracks`. Raises InputError if the scenario has no terrain, the target has no
    side-looking access or is too large, or its elevation model is too coarse or absent.
    """
    return map_tracks(schedule, target, progress, lambda classes: None)
