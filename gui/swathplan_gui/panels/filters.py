"""The schedule's filters: the usual few, and the rest on request."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from swathplan.base.errors import InputError, check_range, error_context, parse_number
from swathplan.formats.typed import parse_tracks
from swathplan.planning.outcome import PLAN
from swathplan.radar.mode import Mode
from swathplan.scenario.filters import CONFIRMED, STATUSES, Filter
from swathplan_gui.dialogs.form import field
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.clear_ground import ClearGroundBox
from swathplan_gui.widgets import (
    action,
    button,
    choice,
    column,
    fill,
    give_up_keys,
    holder,
    label,
    row,
    sentence,
    show_text,
)

_MAX_LISTED = 500
_NARROWEST_PX = 90
_STATUSES = {"Acquired or planned": CONFIRMED, **{each.capitalize(): (each,) for each in STATUSES}}
_RARE = (
    "planned",
    "direction",
    "mode",
    "side",
    "incidence_deg",
    "least_covered_pct",
    "tracks",
    "sunlit",
    "most_nesz_db",
    "coarsest_m",
    "min_clear_pct",
)


def _titled(title: str, line: QWidget) -> tuple[QWidget, QWidget]:
    """A field after a label that shares its tool tip."""
    text = label(title)
    text.setToolTip(line.toolTip())
    return text, line


class FilterBar(QWidget):
    """Edits the model's filter.

    `first_row` has room for more widgets at its end, and at the index `spare`.
    `grown` gives the height that more filters now take.
    """

    grown = Signal(int)

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__()
        self._model = model
        self.lists: dict[str, QComboBox] = {}
        for name in ("target", "satellite", "direction", "mode", "side"):
            self.lists[name] = combo = choice(f"Show one {name} only", min_letters=5 if name == "side" else 9)
            combo.setMinimumWidth(_NARROWEST_PX)
            combo.activated.connect(lambda _, key=name: model.narrow(**{key: self.lists[key].currentData()}))
        goals = (
            ("All accesses", None),
            ("Mosaic, fewest passes", "fewest"),
            ("Mosaic, earliest finish", "earliest"),
            ("The plan", PLAN),
        )
        self.goal = choice(
            "List every access, the passes that it takes to cover the areas, or the plan's images", goals, 15
        )
        self.goal.setMinimumWidth(_NARROWEST_PX)
        self.goal.activated.connect(lambda: model.set_goal(self.goal.currentData()))
        self.near, self.far = field(help_text="0"), field(help_text="90")
        self.covered, self.tracks = field(help_text="0"), field(help_text="e.g. 77")
        self.nesz, self.resolution = field(help_text="e.g. -22"), field(help_text="e.g. 20")
        self.clear_pct = field(help_text="0")
        for line, width, help_text in (
            (self.clear_pct, 44, "The least share of the covered ground in neither layover nor shadow, in per cent"),
            (self.nesz, 60, "The greatest noise-equivalent sigma zero, in dB. Only modes with a radar have one"),
            (self.resolution, 60, "The coarsest resolution, in metres. Only modes with a radar have one"),
            (self.near, 44, "The least incidence, in degrees"),
            (self.far, 44, "The greatest incidence, in degrees"),
            (self.covered, 44, "The least share of the target that the swath must hold, in per cent"),
            (self.tracks, 60, "Relative orbit numbers, as in 77, 150"),
        ):
            line.setFixedWidth(width)
            line.setToolTip(help_text)
            line.setAccessibleName(help_text)
            line.editingFinished.connect(self._read_numbers)
            give_up_keys(line)
        self.sunlit = QCheckBox("Satellite sunlit")
        self.sunlit.setToolTip("Only while the satellite is in sunlight")
        self.sunlit.clicked.connect(lambda wanted: model.narrow(sunlit=wanted or None))
        self.statuses = choice("Show the accesses of one status only", min_letters=9)
        self.statuses.activated.connect(lambda: model.narrow(statuses=_STATUSES.get(self.statuses.currentText())))
        self.planned = QCheckBox("In the operator's plan")
        self.planned.setToolTip("Only those that are in the operator's plan")
        self.planned.clicked.connect(lambda wanted: model.narrow(planned="yes" if wanted else None))
        self.error = label(role="error", wrap=True)
        self.more = action(self, "More filters", icon="funnel")
        self.more.setCheckable(True)
        self.clear = action(self, "Show all", lambda: model.set_filter(Filter()), "x")
        self.clear.setToolTip("Clear all filters")
        self._clear_button = button(self.clear, with_text=True)
        numbers = (
            *_titled(" Incidence angle (°)", self.near),
            *_titled("to", self.far),
            *_titled("  Coverage (%) ≥", self.covered),
            *_titled("  NESZ (dB) ≤", self.nesz),
            *_titled("  Resolution (m) ≤", self.resolution),
        )
        self._clear_share = holder(row(*_titled("  Clear ground (%) ≥", self.clear_pct)))
        self.clear_only = ClearGroundBox(model, for_goals=True)
        lists = row(
            *(self.lists[name] for name in ("direction", "mode", "side")),
            self.sunlit,
            self.planned,
            *_titled("   Tracks", self.tracks),
            None,
        )
        rest = holder(column(lists, row(*numbers, self._clear_share, None)))
        rest.hide()
        self.more.toggled.connect(rest.setVisible)
        self.more.toggled.connect(lambda shown: self.grown.emit(rest.sizeHint().height() + 4 if shown else 0))
        usual = self.goal, self.clear_only, self.lists["target"], self.lists["satellite"]
        self.first_row = row(*usual, self.statuses, button(self.more), self._clear_button, None)
        self.spare = self.first_row.count() - 2
        self.setLayout(column(self.first_row, rest, self.error))
        model.filter_changed.connect(self._refresh)

    def _read_numbers(self) -> None:
        near, far, covered = (each.text().strip() for each in (self.near, self.far, self.covered))
        try:
            limits = parse_number("incidence", near or "0"), parse_number("incidence", far or "90")
            least_pct = parse_number("covered share", covered or "0")
            check_range("covered share", least_pct, 0, 100, "%")
            clear_pct = parse_number("clear share", self.clear_pct.text().strip() or "0")
            check_range("clear share", clear_pct, 0, 100, "%")
            with error_context("Tracks"):
                tracks = parse_tracks(self.tracks.text())
            self._model.narrow(
                incidence_deg=Mode(limits).incidence_deg if near or far else None,
                least_covered_pct=least_pct or None,
                min_clear_pct=clear_pct or None,
                tracks=tracks or None,
                most_nesz_db=parse_number("NESZ", self.nesz.text()) if self.nesz.text().strip() else None,
                coarsest_m=parse_number("resolution", self.resolution.text())
                if self.resolution.text().strip()
                else None,
            )
            show_text(self.error, "")
        except InputError as error:
            show_text(self.error, f"{sentence(str(error))} The filter is unchanged.")

    def _refresh(self) -> None:
        scenario, wanted = self._model.scenario, self._model.wanted
        options = {
            "target": [each.name for each in scenario.targets[:_MAX_LISTED]],
            "satellite": [each.name for each in scenario.satellites],
            "direction": ["ascending", "descending"],
            "mode": [each.mode.name for each in scenario.satellites if each.mode],
            "side": ["right", "left", "nadir"],
        }
        for name, combo in self.lists.items():
            current = getattr(wanted, name)
            names = dict.fromkeys([*options[name], *([current] if current else [])])
            fill(combo, [(f"All {name}s", None), *((each, each) for each in names)], current)
        for line, limit, unlimited in zip((self.near, self.far), wanted.incidence_deg or (0, 90), (0, 90), strict=True):
            line.setText("" if limit == unlimited else f"{limit:g}")
        self.covered.setText(f"{wanted.least_covered_pct:g}" if wanted.least_covered_pct else "")
        for line, most in ((self.nesz, wanted.most_nesz_db), (self.resolution, wanted.coarsest_m)):
            line.setText("" if most is None else f"{most:g}")
        self.clear_pct.setText(f"{wanted.min_clear_pct:g}" if wanted.min_clear_pct else "")
        self._clear_share.setVisible(scenario.terrain is not None or wanted.min_clear_pct is not None)
        self.statuses.setVisible(bool(scenario.operator_plans or scenario.catalogue_replies or wanted.statuses))
        current = " or ".join(wanted.statuses or ()).capitalize()
        texts = dict.fromkeys(filter(None, ("All statuses", *_STATUSES, current)))
        fill(self.statuses, [(each, each) for each in texts], current)
        self.planned.setVisible(bool(scenario.operator_plans or wanted.planned))
        self.planned.setChecked(bool(wanted.planned))
        self.sunlit.setChecked(bool(wanted.sunlit))
        self.tracks.setText(", ".join(map(str, wanted.tracks or ())))
        self.goal.setCurrentIndex(max(self.goal.findData(self._model.goal), 0))
        self._clear_button.setVisible(wanted != Filter())
        show_text(self.error, "")
        if any(getattr(wanted, name) is not None for name in _RARE):
            self.more.setChecked(True)
