from .access.earlier import EarlierSearch
from .access.events import Events, find_contacts, find_eclipses
from .access.explain import explain_misses
from .access.nodes import find_nodes
from .access.notes import Notes
from .access.propagation import Propagation
from .access.scenes import find_scenes
from .access.schedule import Accesses, Schedule
from .access.search import find_accesses, find_schedule
from .access.slices import find_slices
from .access.strips import Images, Strips
from .access.swaths import footprints
from .base.charts import Chart, Series
from .base.errors import BadRowsError, FileWarning, InputError, OrbitError, SwathplanError
from .base.table import Features, Table
from .coverage.accumulator import CoverageAccumulator
from .coverage.areas import Coverage, FirstImagedPolygons, Row, find_coverage
from .coverage.compare import compare_coverage, compare_polygons, compare_revisit
from .coverage.grid import Grid, globe_grid, target_grid
from .coverage.layers import find_layers
from .coverage.mosaic import Mosaic, find_mosaic
from .coverage.revisit import Revisit, find_revisit
from .coverage.tracks import compare_tracks
from .coverage.tracks_seen import MaskGrid, TrackCounts, count_tracks
from .design.patterns import Pattern, find_pattern
from .design.sunlight import Season, find_season
from .earth.georeferencing import Georeference
from .earth.measuring import Measurement, measure
from .earth.polygons import box, circle, shape_from_ring
from .earth.rasters import Raster, open_raster
from .formats.layers.features import write_features, write_layers
from .formats.layers.geotiff import write_geotiff
from .formats.layers.layer_files import read_layer
from .formats.layers.masks import write_masks
from .formats.layers.raster_layers import RasterLayer
from .formats.layers.vector_layers import Classes, VectorLayer
from .formats.orbits.ephemerides import write_oem
from .formats.orbits.orbit_files import parse_satellites, read_satellites
from .formats.projects.project import read_project, write_project
from .formats.tables.overview import write_overview
from .formats.tables.writers import write_schedule, write_slices
from .formats.targets.geometries import Feature
from .formats.targets.target_files import read_operator_plans, read_stations, read_targets
from .formats.targets.target_tables import Layout
from .network.catalogues import fetch_scenes
from .network.celestrak import fetch_satellites, refresh_satellites
from .network.copernicus import fetch_terrain
from .network.plans import fetch_plans
from .network.refresh import Refreshed, refresh_project
from .orbits.designed import DesignedOrbit
from .orbits.drift import Gravity
from .orbits.elements import ElementSet, Sgp4Orbit
from .orbits.interpolation import EvenTable
from .orbits.joined import JoinedOrbit
from .orbits.keeping import TrackKeeping
from .orbits.node_table import Node, NodeTableOrbit
from .orbits.orbit import Cycle, Orbit, RevolutionMark, States
from .orbits.repeat_track import Anchor, HeldOrbit
from .orbits.revolutions import Revolutions, TrackGrid
from .orbits.state_vectors import StateVectorOrbit
from .orbits.trajectory import Trajectory
from .planning.candidates import Candidates
from .planning.changes import find_changes
from .planning.constraints import Constraint, Rows
from .planning.pairs import find_pairs
from .planning.plan import Plan, find_plan
from .planning.state import PlanState
from .radar.imaging import Imaging
from .radar.instrument import Beams, Instrument
from .radar.mode import Mode, Roll
from .radar.sensitivity import Radar
from .radar.sphere import Sphere
from .scenario.catalogues import CatalogueReply, CatalogueScene
from .scenario.constellations import along_track, walker
from .scenario.corrections import find_corrections, with_corrections
from .scenario.design import Design, Needs, Platform
from .scenario.designing import start_design, with_design
from .scenario.examples import example
from .scenario.filters import Filter
from .scenario.missions import family, mission
from .scenario.operator_plans import Datatake, OperatorPlan
from .scenario.published_limits import PublishedLimits, published_limits, with_published_limits
from .scenario.rules import Outage, Pin, Rules
from .scenario.satellite import Life, Satellite
from .scenario.scenario import Scenario, Station
from .scenario.view import (
    CoverageRequest,
    Display,
    LayerSetting,
    MapView,
    PairRequest,
    ProjectView,
    SavedImage,
    SavedPlan,
    UserLayer,
)
from .studies.budgets import BudgetLine, Budgets, close_budgets
from .targets.motion import Drift, TimedTrack
from .targets.places import Place, find_targets, search_places
from .targets.request import Request
from .targets.target import AreaTarget, PointTarget, Target
from .terrain.geoid import geoid_height_m
from .terrain.sources import Terrain
from .trade.pareto import Trade, find_missions
from .trade.requirements import Constellation, Requirements

__version__: str
# Their names in earlier releases. At run time these come from `aliases`.
Fleet = Constellation
Flight = Propagation
Ledger = CoverageAccumulator
Need = Requirements
Patchwork = FirstImagedPolygons

__all__ = [
    "Accesses",
    "Anchor",
    "AreaTarget",
    "BadRowsError",
    "Beams",
    "BudgetLine",
    "Budgets",
    "Candidates",
    "CatalogueReply",
    "CatalogueScene",
    "Chart",
    "Classes",
    "Constellation",
    "Constraint",
    "Coverage",
    "CoverageAccumulator",
    "CoverageRequest",
    "Cycle",
    "Datatake",
    "Design",
    "DesignedOrbit",
    "Display",
    "Drift",
    "EarlierSearch",
    "ElementSet",
    "EvenTable",
    "Events",
    "Feature",
    "Features",
    "FileWarning",
    "Filter",
    "FirstImagedPolygons",
    "Fleet",
    "Flight",
    "Georeference",
    "Gravity",
    "Grid",
    "HeldOrbit",
    "Images",
    "Imaging",
    "InputError",
    "Instrument",
    "JoinedOrbit",
    "LayerSetting",
    "Layout",
    "Ledger",
    "Life",
    "MapView",
    "MaskGrid",
    "Measurement",
    "Mode",
    "Mosaic",
    "Need",
    "Needs",
    "Node",
    "NodeTableOrbit",
    "Notes",
    "OperatorPlan",
    "Orbit",
    "OrbitError",
    "Outage",
    "PairRequest",
    "Patchwork",
    "Pattern",
    "Pin",
    "Place",
    "Plan",
    "PlanState",
    "Platform",
    "PointTarget",
    "ProjectView",
    "Propagation",
    "PublishedLimits",
    "Radar",
    "Raster",
    "RasterLayer",
    "Refreshed",
    "Request",
    "Requirements",
    "Revisit",
    "RevolutionMark",
    "Revolutions",
    "Roll",
    "Row",
    "Rows",
    "Rules",
    "Satellite",
    "SavedImage",
    "SavedPlan",
    "Scenario",
    "Schedule",
    "Season",
    "Series",
    "Sgp4Orbit",
    "Sphere",
    "StateVectorOrbit",
    "States",
    "Station",
    "Strips",
    "SwathplanError",
    "Table",
    "Target",
    "Terrain",
    "TimedTrack",
    "TrackCounts",
    "TrackGrid",
    "TrackKeeping",
    "Trade",
    "Trajectory",
    "UserLayer",
    "VectorLayer",
    "along_track",
    "box",
    "circle",
    "close_budgets",
    "compare_coverage",
    "compare_polygons",
    "compare_revisit",
    "compare_tracks",
    "count_tracks",
    "example",
    "explain_misses",
    "family",
    "fetch_plans",
    "fetch_satellites",
    "fetch_scenes",
    "fetch_terrain",
    "find_accesses",
    "find_changes",
    "find_contacts",
    "find_corrections",
    "find_coverage",
    "find_eclipses",
    "find_layers",
    "find_missions",
    "find_mosaic",
    "find_nodes",
    "find_pairs",
    "find_pattern",
    "find_plan",
    "find_revisit",
    "find_scenes",
    "find_schedule",
    "find_season",
    "find_slices",
    "find_targets",
    "footprints",
    "geoid_height_m",
    "globe_grid",
    "measure",
    "mission",
    "open_raster",
    "parse_satellites",
    "published_limits",
    "read_layer",
    "read_operator_plans",
    "read_project",
    "read_satellites",
    "read_stations",
    "read_targets",
    "refresh_project",
    "refresh_satellites",
    "search_places",
    "shape_from_ring",
    "start_design",
    "target_grid",
    "walker",
    "with_corrections",
    "with_design",
    "with_published_limits",
    "write_features",
    "write_geotiff",
    "write_layers",
    "write_masks",
    "write_oem",
    "write_overview",
    "write_project",
    "write_schedule",
    "write_slices",
]
