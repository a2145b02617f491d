"""The terrain of one access, for drawing: its mask on the map, and its profile with the radar's rays."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from swathplan.access.schedule import Schedule
from swathplan.access.swaths import footprints
from swathplan.access.terrain import is_side_looking, masks_over, zero_doppler_states
from swathplan.base.arrays import Floats, Ints
from swathplan.earth.polygons import circle
from swathplan.targets.target import AreaTarget
from swathplan.terrain.elevation import ElevationModel, elevation_model
from swathplan.terrain.masks import TerrainLimitError, TerrainMask
from swathplan.terrain.plane import middle_of
from swathplan.terrain.points import find_profiles
from swathplan.terrain.profiles import Classes, LookGeometry, Visibility

# How much of the ground round a point is shown.
POINT_RADIUS_KM = 3.0
# A profile reaches this far each way, so that its slopes can be seen at true scale.
_PROFILE_M = 2500.0
_RAYS = 15
# The class of ground that the access does not show, beside those of Visibility.
OUTSIDE = len(Visibility)


class GroundProfile(NamedTuple):
    """The ground along the zero-Doppler line through a target.

    Attributes:
        x_m: The samples' distances from the target, growing away from the satellite.
        heights_m: Their heights over the ellipsoid, with NaN for unknown ones.
        classes: The Visibility of each segment between two samples.
        incidence_deg: The angle of the rays from the vertical.
        ray_ends: The samples at which evenly spaced rays first meet the ground.
    """

    x_m: Floats
    heights_m: Floats
    classes: Classes
    incidence_deg: float
    ray_ends: Ints


@dataclass(frozen=True, eq=False)
class AccessTerrain:
    """What an access shows of the ground at its target. If it has no `mask`, `problem` says why.

    `shape` is the covered part of an area, or of the ground round a point. The `profile` runs through the point, or
    the middle of `shape`; it is None if the ground there is unknown.
    """

    shape: shapely.Geometry
    mask: TerrainMask | None = None
    profile: GroundProfile | None = None
    problem: str = ""

    def at(self, lon_deg: Floats, lat_deg: Floats) -> Classes:
        """The Visibility at places, or OUTSIDE beyond `shape`."""
        classes = np.full(np.shape(lon_deg), OUTSIDE, dtype=np.uint8)
        inside = shapely.intersects_xy(self.shape, lon_deg, lat_deg)
        classes[inside] = self.mask.at(lon_deg[inside], lat_deg[inside]) if self.mask else Visibility.UNKNOWN
        return classes


def _ray_ends(x_m: Floats, heights_m: Floats, classes: Classes, incidence_deg: float) -> Ints:
    """Each ray is named by where it would meet the ellipsoid. It ends at the first lit sample that reaches it."""
    ray_m = x_m + heights_m * math.tan(math.radians(incidence_deg))
    lit = np.flatnonzero(np.isin(classes, (Visibility.CLEAR, Visibility.LAYOVER)))
    if not len(lit):
        return lit
    reached_m = np.maximum.accumulate(ray_m[lit])
    return np.unique(lit[np.searchsorted(reached_m, np.linspace(reached_m[0], reached_m[-1], _RAYS))])


def _profile(one: Schedule, model: ElevationModel, lon_deg: float, lat_deg: float) -> GroundProfile | None:
    place = np.array([lon_deg]), np.array([lat_deg])
    geometry = LookGeometry.of(zero_doppler_states(one, *place), *place)
    found = find_profiles(model, *place, geometry, _PROFILE_M)
    near = np.flatnonzero(np.abs(found.x_m) <= _PROFILE_M)
    x_m, heights_m, classes = found.x_m[near], found.heights_m[0, near], found.classes[0, near[:-1]]
    if not classes.any():
        return None
    incidence_deg = float(geometry.incidence_deg[0])
    return GroundProfile(x_m, heights_m, classes, incidence_deg, _ray_ends(x_m, heights_m, classes, incidence_deg))


def access_terrain(schedule: Schedule, row: int) -> AccessTerrain | None:
    """Work out the mask and the profile of one access. Returns None if the scenario has no terrain."""
    if (terrain := schedule.scenario.terrain) is None:
        return None
    one = schedule.take(slice(row, row + 1))
    target = one.scenario.targets[one.accesses.target[0]]
    (footprint,) = footprints(one)
    if isinstance(target, AreaTarget):
        whole, shape = target.shape, target.shape.intersection(footprint)
        middle = middle_of(whole if shape.is_empty else shape)
    else:
        # A point's footprint may be shorter than this along the track, but the pass images all of it.
        middle = target.lon_deg, target.lat_deg
        whole = shape = circle(*middle, POINT_RADIUS_KM)
    shapely.prepare(shape)
    if not is_side_looking(one)[0]:
        return AccessTerrain(shape, problem="they are worked out only for a fixed target, seen at broadside")
    try:
        mask, _ = next(masks_over(one, whole))
    except TerrainLimitError as error:
        return AccessTerrain(shape, problem=str(error))
    return AccessTerrain(shape, mask, _profile(one, elevation_model(terrain), *middle))
