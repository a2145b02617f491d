"""Adding satellites, targets, operators' plans and map layers to the project, from files and from CelesTrak."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import get_args

from swathplan.base.errors import BadRowsError, InputError, collecting_warnings, listed, warn
from swathplan.base.progress import CancelledError
from swathplan.formats.kinds import Kind, kind_of
from swathplan.formats.layers.layer_files import RASTER_SUFFIXES
from swathplan.formats.orbits import orbit_files
from swathplan.formats.orbits.orbit_files import read_satellites
from swathplan.formats.targets import target_files
from swathplan.formats.targets.target_tables import Layout
from swathplan.network.celestrak import refresh_satellites
from swathplan.targets.target import Target
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.form import Form, field
from swathplan_gui.dialogs.prompts import ask, report, reporting, run_with_progress
from swathplan_gui.dialogs.table_preview import TablePreview, describe_bad_rows, is_table
from swathplan_gui.model import edits
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.user_layers import Loaded, UserLayers, load
from swathplan_gui.panels.satellites import SatellitePanel
from swathplan_gui.widgets import form, label

_ORBITS = {"Orbit files": orbit_files.SUFFIXES}
_TARGETS = {"Tables and GIS files": target_files.SUFFIXES}
_PLANS = {"Acquisition plans": [".kml", ".kmz", ".geojson", ".json"]}
_BESIDE_A_RASTER = ".ovr", ".aux.xml", ".tfw", ".qml", ".msk"
_LAYERS = {"GeoTIFFs and vector files": [*RASTER_SUFFIXES, *target_files.SUFFIXES], "GeoTIFFs": list(RASTER_SUFFIXES)}


def _read_layers(paths: Sequence[Path]) -> dict[str, Loaded]:
    files = {path: load(path) for path in (str(each.resolve()) for each in paths)}
    for note in (note for each in files.values() for note in each.notes):
        warn(note)
    return files


def _goes_with_another(path: Path, paths: Sequence[Path]) -> bool:
    """Whether a file is a part of a shapefile, or a side file of a GeoTIFF, that is among the paths too."""
    if path.suffix.lower() in RASTER_SUFFIXES:
        return False
    rasters = [each.stem for each in paths if each.suffix.lower() in RASTER_SUFFIXES]
    if path.name.lower().endswith(_BESIDE_A_RASTER) and any(path.name.startswith(f"{stem}.") for stem in rasters):
        return True
    shapefiles = [each.with_suffix("") for each in paths if each.suffix.lower() == ".shp"]
    return path.suffix.lower() != ".shp" and path.with_suffix("") in shapefiles


class Imports:
    """The commands that add to the scenario. A failure is reported, and leaves the scenario as it was."""

    def __init__(
        self,
        model: ScenarioModel,
        chooser: FileChooser,
        satellites: SatellitePanel,
        open_project: Callable[[Path], None],
        user_layers: UserLayers,
    ) -> None:
        self._model, self._chooser, self._satellites = model, chooser, satellites
        self._parent = chooser.parent
        self._open_project = open_project
        self._user_layers = user_layers

    def add_orbits(self, paths: Sequence[Path] = ()) -> None:
        """Add the satellites of orbit files, which are asked for if none is given."""
        with reporting(self._parent):
            if paths := paths or self._chooser.choose("Add satellites from orbit files", _ORBITS):
                satellites, before = self._chooser.read(partial(read_satellites, *paths)), self._model.scenario
                self._satellites.add(satellites)
                if self._model.scenario is not before:
                    self._satellites.follow_orbits(satellites)

    def fetch_orbits(self) -> None:
        """Ask for a name, and add its satellites from CelesTrak."""
        line = field(help_text="e.g. ICEYE or 62261")
        line.setToolTip("A satellite's name, a family, or a NORAD catalogue number")
        line.setObjectName("name")
        body = form(("Satellite", line), ("", label("This asks celestrak.org, over the network.", "muted")))
        if name := Form(self._parent, "Add from CelesTrak", body, lambda: line.text().strip(), "Fetch").ask():
            self._satellites.fetch(name)

    def refresh_orbits(self) -> None:
        """Replace the satellites' elements by CelesTrak's newest."""
        with reporting(self._parent):
            before = self._model.scenario.satellites
            after, warnings = run_with_progress(self._parent, "Asking CelesTrak…", partial(refresh_satellites, before))
            self._model.edit("refresh the elements", satellites=tuple(after))
            count = sum(old != new for old, new in zip(before, after, strict=True))
            self._model.said.emit(f"{count} of {len(after)} satellites have newer elements.")
            if warnings:
                report(self._parent, "\n".join(warnings))

    def _read_shapes(self, path: Path) -> list[Target]:
        """Read a GIS file. If some of its features are bad, the user may go on without them."""
        try:
            return self._chooser.read(partial(target_files.read_targets, path))
        except BadRowsError as error:
            if not error.good:
                raise
            question = f"{path.name} has {describe_bad_rows(error)}"
            if not ask(self._parent, question, f"Add the other {error.good:,}", "Add nothing", "Cancel"):
                raise CancelledError from None
        return self._chooser.read(partial(target_files.read_targets, path, Layout(skip_bad_rows=True)))

    def add_targets(self, paths: Sequence[Path] = ()) -> None:
        """Add the targets of files. A table gets a preview. Nothing is added unless every file is."""
        with reporting(self._parent):
            targets: list[Target] = []
            for path in paths or self._chooser.choose("Add targets from files", _TARGETS):
                if not run_with_progress(self._parent, "Reading…", partial(is_table, path)):
                    targets += self._read_shapes(path)
                elif own := TablePreview(self._parent, path).ask():
                    targets += own
                else:
                    return
            if targets:
                edits.add_own_targets(self._model, targets, always=True)
                self._model.looked_at.emit(targets)

    def add_layer_as_target(self, index: int) -> None:
        """Add all the areas of one of the user's vector layers as one target, with the layer's name."""
        layer = self._model.view.user_layers[index]

        def read() -> tuple[list[Target], list[str]]:
            with collecting_warnings() as notes:
                return target_files.read_targets(layer.path, Layout(skip_bad_rows=True, merge=layer.name)), notes

        with reporting(self._parent):
            targets, notes = run_with_progress(self._parent, "Reading…", read)
            edits.add_own_targets(self._model, targets, always=True)
            self._model.looked_at.emit(targets)
            if notes:
                said = "; ".join(each.removeprefix(f"{layer.path}: ") for each in notes)
                self._model.said.emit(f"Added {layer.name} as a target; {said}.")

    def add_stations(self) -> None:
        """Add the points of files as ground stations."""
        with reporting(self._parent):
            paths = self._chooser.choose("Add ground stations from files", _TARGETS)
            stations = self._chooser.read(lambda: [each for path in paths for each in target_files.read_stations(path)])
            edits.add(self._model, "stations", stations)

    def add_operator_plans(self, paths: Sequence[Path] = ()) -> None:
        """Add an operator's acquisition plans, which mark the accesses that are planned."""
        with reporting(self._parent):
            paths = paths or self._chooser.choose("Add an operator's plan", _PLANS)
            scenario = self._model.scenario
            if new := self._chooser.read(
                lambda: [each for path in paths for each in target_files.read_operator_plans(path, scenario)]
            ):
                plans = dict.fromkeys([*self._model.scenario.operator_plans, *new])
                self._model.edit("add the operator's plan", operator_plans=tuple(plans))
                self._model.said.emit(f"Added {'; '.join(each.summary for each in new)}.")

    def add_layers(self, paths: Sequence[Path] = ()) -> None:
        """Show rasters and vector files on the map. Nothing is added unless every file is."""
        with reporting(self._parent):
            if paths := paths or self._chooser.choose("Add map layers", _LAYERS):
                self._user_layers.add(self._chooser.read(partial(_read_layers, paths)))

    def find_layer_file(self, index: int) -> None:
        """Ask for the file of a layer, as after it has been moved."""
        with reporting(self._parent):
            paths = self._chooser.choose(f"Find the file of {self._user_layers.layers[index].name}", _LAYERS, False)
            for path, loaded in self._chooser.read(partial(_read_layers, paths)).items():
                self._user_layers.relink(index, path, loaded)

    def _add_targets_or_layers(self, paths: Sequence[Path]) -> None:
        """Add tables as targets. Of GIS files, ask once whether they are targets or layers."""
        shapes = run_with_progress(self._parent, "Reading…", lambda: [each for each in paths if not is_table(each)])
        as_targets: bool | None = True
        if shapes:
            question = (
                f"Add {listed([each.name for each in shapes], 3)} as targets or as a layer?\n\n"
                "Targets are searched for accesses. A layer is only shown on the map."
            )
            as_targets = ask(self._parent, question, "As targets", "As a layer", "Cancel")
        if as_targets:
            self.add_targets(paths)
        elif as_targets is not None:
            self.add_layers(shapes)
            if tables := [each for each in paths if each not in shapes]:
                self.add_targets(tables)

    def take(self, paths: Sequence[Path]) -> None:
        """Open or add files of any kind, as when they are dropped on the window."""

        def sort() -> dict[Kind, list[Path]]:
            kinds: dict[Kind, list[Path]] = {}
            with collecting_warnings():
                for path in (each for each in paths if not _goes_with_another(each, paths)):
                    kinds.setdefault(kind_of(path), []).append(path)
            return kinds

        with reporting(self._parent):
            kinds = run_with_progress(self._parent, "Reading…", sort)
            if len(projects := kinds.get("project", [])) > 1:
                raise InputError(f"{len(projects)} projects were dropped; drop one at a time")
            if projects:
                self._open_project(projects[0])
            adders = {
                "orbits": self.add_orbits,
                "targets": self._add_targets_or_layers,
                "operator plan": self.add_operator_plans,
                "raster": self.add_layers,
            }
            for kind in get_args(Kind):
                if kind in kinds and kind in adders:
                    adders[kind](kinds[kind])
