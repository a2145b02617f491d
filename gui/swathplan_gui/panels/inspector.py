"""All the figures of the chosen access."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from swathplan.access.describe import (
    AGILE_COLUMNS,
    COLUMNS,
    DOWNLINK_COLUMNS,
    PRODUCT_COLUMNS,
    RADAR_COLUMNS,
    TERRAIN_COLUMNS,
)
from swathplan.access.planned import OPERATOR_PLAN_COLUMNS
from swathplan.access.schedule import Schedule
from swathplan.base.fields import FIELDS
from swathplan.base.table import ERROR_COLUMNS
from swathplan.targets.target import PointTarget
from swathplan_gui.map.scene import Scene
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.schedule_model import readable
from swathplan_gui.panels.side_view import SideViewWidget
from swathplan_gui.panels.sky_plot import SkyPlot
from swathplan_gui.panels.terrain_profile import ProfileWidget
from swathplan_gui.widgets import column, holder, label, sentence, show_text, tip

# The heading tells these, and a time carries its own error.
_TOLD_ELSEWHERE = (
    "target",
    "satellite",
    "mode",
    "direction",
    "side",
    "notes",
    "acquired",
    "scene",
    "scene_url",
    "history",
    "planned",
    *ERROR_COLUMNS,
)
_FIRST = (
    *(
        "time_utc",
        "time_local",
        "start_utc",
        "end_utc",
        "status",
        "polarisation",
        "datatake",
        *TERRAIN_COLUMNS,
    ),
    *("revolution", "numbering", "relative_orbit", *PRODUCT_COLUMNS),
    *("since_node_s", "node_time_utc", "node_longitude_deg"),
    *("covered_pct", "reachable_pct", "beam", "edge_margin_km"),
)
# Every other column of a schedule follows those, so a new one shows here by itself.
_FIGURES = [name for name in dict.fromkeys([*_FIRST, *COLUMNS, *DOWNLINK_COLUMNS]) if name not in _TOLD_ELSEWHERE]
# These are left out where they do not apply. Any other that is not known says so.
_OPTIONAL = (
    *("time_local", "numbering", "beam", "edge_margin_km", "orbit_age_days", "height_m", "polarisation"),
    *(*PRODUCT_COLUMNS, *TERRAIN_COLUMNS, *RADAR_COLUMNS, *OPERATOR_PLAN_COLUMNS, *AGILE_COLUMNS, *DOWNLINK_COLUMNS),
)


def _says_nothing(access: Schedule) -> set[str]:
    """The figures of one access that only repeat another, or that are the same for every point."""
    names = set()
    if isinstance(access.scenario.targets[access.accesses.target[0]], PointTarget):
        names |= {"covered_pct", "reachable_pct"}
    if access["reachable_pct"][0] == access["covered_pct"][0]:
        names.add("reachable_pct")
    if access["start_utc"][0] == access["end_utc"][0]:
        names |= {"start_utc", "end_utc"}
    if access["datatake"][0].startswith(f"{access['mode'][0]} ") and access["polarisation"][0]:
        names.add("datatake")
    return names


class Inspector(QWidget):
    """The chosen access's geometry and figures. Titles, units and tool tips are those that FIELDS declares."""

    def __init__(self, model: ScenarioModel, appearance: Appearance) -> None:
        super().__init__()
        self._model = model
        self.heading, self.subheading = label(role="heading", wrap=True), label(wrap=True)
        self.notes = label(role="caution", wrap=True)
        self.side_view = SideViewWidget(model, appearance)
        self.sky = SkyPlot(model, appearance)
        self.profile, self.no_terrain = ProfileWidget(appearance), label(role="caution", wrap=True)
        self.no_terrain.hide()
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        self.values, self._titles = {}, {}
        for place, name in enumerate(_FIGURES):
            self._titles[name], self.values[name] = label(FIELDS[name].title, "muted", wrap=True), label()
            self._titles[name].setAlignment(Qt.AlignmentFlag.AlignTop)
            self.values[name].setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            for side, each in enumerate((self._titles[name], self.values[name])):
                each.setToolTip(FIELDS[name].help)
                grid.addWidget(each, place, side)
        self._stack = column(self.side_view, self.profile, self.no_terrain, grid, self.sky)
        self._details = holder(self._stack)
        self.fate, self.open_scene = label(role="card", wrap=True), QPushButton("Open the scene's link")
        self.setLayout(
            column(self.heading, self.subheading, self.fate, self.open_scene, self.notes, self._details, None, margin=8)
        )
        for signal in (model.choice_changed, model.zone_changed):
            signal.connect(self._refresh)

    def show_terrain(self, scene: Scene) -> None:
        """Show the ground's profile under the scene's chosen access, or why it has none."""
        terrain, request = scene.choice and scene.choice.terrain, scene.request
        looks_left = request.chosen is not None and request.shown["side"][request.chosen] == "left"
        self.profile.show_profile(terrain.profile if terrain else None, looks_left)
        problem = terrain.problem if terrain else ""
        show_text(self.no_terrain, problem and sentence(f"layover and shadow are unknown: {problem}"))

    def _refresh(self) -> None:
        model = self._model
        self._details.setVisible(model.chosen is not None)
        if model.chosen is None:
            self.heading.setText("No access is chosen")
            self.subheading.setText("Click a row of the schedule, a footprint on the map, or a mark on the timeline.")
            for each in (self.notes, self.fate, self.open_scene):
                each.hide()
            return
        one = model.shown.take(slice(model.chosen, model.chosen + 1))
        one = one.with_local_time(model.zone) if model.zone else one
        texts = {name: readable(one, name)[0] for name in one.columns}
        self.heading.setText(texts["target"])
        looking = "across the track" if texts["side"] == "nadir" else f"looking {texts['side']}"
        self.subheading.setText(
            ", ".join(filter(None, (texts["satellite"], texts["mode"], texts["direction"], looking)))
        )
        show_text(self.notes, texts["notes"][:1].upper() + texts["notes"][1:])
        # A scene's name may break after each underscore.
        show_text(
            self.fate, texts["scene"].replace("_", "_\u200b") or (texts["history"] and sentence(texts["history"]))
        )
        self.open_scene.setVisible(bool(texts["scene_url"]))
        self.open_scene.setToolTip(tip(texts["scene_url"]))
        day = texts["time_utc"][:11]
        left_out = _says_nothing(one)
        # The side view is of the zero-Doppler plane. For a mode that squints, the sky plot leads in its place.
        squints = bool(texts["squint_deg"])
        self.side_view.setVisible(not squints)
        self._stack.removeWidget(self.sky)
        self._stack.insertWidget(0 if squints else -1, self.sky)
        for name in _FIGURES:
            text = texts.get(name, "")
            if name in ("time_utc", "time_local") or (name.endswith("_utc") and not text.startswith(day)):
                text = text.replace(" ", "\n", 1)
            for each in (self._titles[name], self.values[name]):
                each.setVisible(name not in left_out and (bool(text) or name not in _OPTIONAL))
            self.values[name].setText(FIELDS[name].with_unit(text.removeprefix(day)) if text else "unknown")
        target = one.scenario.targets[one.accesses.target[0]]
        if isinstance(target, PointTarget) and not target.has_height and texts.get("height_m"):
            source = "from the terrain" if texts.get("terrain") or float(one["height_m"][0]) else "assumed"
            self.values["height_m"].setText(f"{self.values['height_m'].text()}\n{source}")
