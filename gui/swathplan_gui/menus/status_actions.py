"""The commands that tell what is planned and what was acquired, and the button that offers them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from swathplan.access.scenes import find_scenes
from swathplan.base.progress import Progress
from swathplan.network.catalogues import fetch_scenes
from swathplan.network.offers import Offer, next_offer
from swathplan.network.plans import fetch_plans
from swathplan.network.refresh import refresh_project
from swathplan.planning.changes import summary_of
from swathplan.scenario.scenario import Scenario
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.prompts import reporting
from swathplan_gui.menus.building import submenu
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.confirmed import HELP, set_confirmed_only
from swathplan_gui.panels.table_window import open_link, show_table
from swathplan_gui.widgets import action, button

_OFFERS = {
    "planned": ("Planned?", "Download the operators' current plans, to see which of these will be imaged"),
    "acquired": ("Acquired?", "Ask the catalogues, over the network, which of these were imaged"),
    "likely": ("Likely?", "Ask the catalogues, over the network, how often these tracks were imaged in past cycles"),
}


class StatusActions(QObject):
    """The commands in `menu`, and `refresh`. None uses the network until it is chosen."""

    def __init__(self, parent: QWidget, model: ScenarioModel, chooser: FileChooser, add_plan: QAction) -> None:
        super().__init__(parent)
        self._parent, self._model, self._chooser = parent, model, chooser
        self._offer: Offer | None = None
        new = partial(action, self)
        self.fetch_plans = new("Fetch the operators' &plans", self._fetch_plans, "cloud-download")
        self.fetch_scenes = new("Ask the catalogues what was &acquired", self._fetch_scenes, "cloud-download")
        self.list_scenes = new("List the &scenes…", self._list_scenes)
        self.confirmed_only = new("&Count only what was acquired or is planned")
        self.confirmed_only.setCheckable(True)
        self.confirmed_only.setToolTip(HELP)
        self.confirmed_only.triggered.connect(lambda wanted: set_confirmed_only(model, wanted))
        self.remove = new("&Remove the plans and replies", self._remove)
        self.refresh = new("Bring the project &up to date", self._refresh)
        self.open_scene = new("Open the scene's &link", self._open_scene)
        self.offer = new("Planned?", self._take_offer, "cloud-download")
        self.offer_button = button(self.offer, with_text=True)
        entries = (
            self.fetch_plans,
            add_plan,
            self.fetch_scenes,
            None,
            self.list_scenes,
            self.confirmed_only,
            self.remove,
        )
        self.menu = submenu(parent, "Planned and a&cquired", *entries)
        model.scenario_changed.connect(self._follow_scenario)
        model.searched.connect(self._show_offer)
        model.choice_changed.connect(lambda: self.open_scene.setVisible(bool(self._link())))

    def _follow_scenario(self) -> None:
        scenario = self._model.scenario
        self.list_scenes.setEnabled(bool(scenario.catalogue_replies))
        self.remove.setEnabled(bool(scenario.operator_plans or scenario.catalogue_replies))
        self.confirmed_only.setChecked(scenario.confirmed_only)

    def _show_offer(self) -> None:
        self._offer = next_offer(self._model.outcome.schedule)
        self.offer_button.setVisible(self._offer is not None)
        if self._offer:
            text, help_text = _OFFERS[self._offer]
            self.offer.setText(text)
            self.offer.setToolTip(help_text)

    def _take_offer(self) -> None:
        (self.fetch_plans if self._offer == "planned" else self.fetch_scenes).trigger()

    def _fetch(self, job: Callable[[Scenario, Progress], Scenario], text: str) -> Scenario:
        return self._chooser.read(partial(job, self._model.scenario, lambda _: None), text)

    def _fetch_plans(self) -> None:
        with reporting(self._parent):
            before = self._model.scenario.operator_plans
            plans = self._fetch(fetch_plans, "Fetching the plans…").operator_plans
            self._model.edit("fetch the plans", operator_plans=plans)
            new = [each for each in plans if not any(each is old for old in before)]
            names = " and ".join(dict.fromkeys(each.satellite for each in new))
            fetched = f"Fetched the plans of {names}. The column Status now says what is planned."
            self._model.said.emit(fetched if new else "No plan was fetched.")

    def _fetch_scenes(self) -> None:
        with reporting(self._parent):
            replies = self._fetch(fetch_scenes, "Asking the catalogues…").catalogue_replies
            self._model.edit("ask the catalogues", catalogue_replies=replies)
            self._model.said.emit("; ".join(each.summary for each in replies) or "No catalogue was asked.")

    def _remove(self) -> None:
        self._model.edit("remove the plans and replies", operator_plans=(), catalogue_replies=(), confirmed_only=False)

    def _list_scenes(self) -> None:
        with reporting(self._parent):
            table = self._chooser.read(partial(find_scenes, self._model.outcome.schedule)).table
            asked = [each.summary for each in self._model.scenario.catalogue_replies]
            show_table(self._chooser, "scenes", table, "\n".join(asked))

    def _refresh(self) -> None:
        with reporting(self._parent):
            found = self._chooser.read(partial(refresh_project, self._model.project()), "Bringing it up to date…")
            names = "start", "end", "satellites", "pins", "operator_plans", "catalogue_replies"
            self._model.edit("bring it up to date", **{name: getattr(found.project, name) for name in names})
            show_table(self._chooser, "changes", found.changes, f"Accesses: {summary_of(found.changes)}.")

    def _link(self) -> str:
        return "" if self._model.chosen is None else str(self._model.shown["scene_url"][self._model.chosen])

    def _open_scene(self) -> None:
        open_link(self._link())
