"""The design that the pages show and edit, and the link between it and a page's form."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from swathplan.base.errors import InputError
from swathplan.scenario.design import Design
from swathplan.scenario.designing import design_satellites, start_design, with_design
from swathplan.scenario.examples import example
from swathplan.scenario.scenario import appended
from swathplan.studies.design_inputs import shared_inputs, texts_from, with_texts
from swathplan.studies.study import Study
from swathplan_gui.dialogs.inputs import InputForm
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.widgets import quietly

_PAUSE_MS = 300


class DesignModel(QObject):
    """`design` is one of the scenario's or, until the first edit, an example that is not in it.

    An edit reaches the scenario, as one step to undo, once the user pauses. `changed` is emitted at once, and
    `listed` whenever the scenario's designs or targets may have changed.
    """

    changed = Signal()
    listed = Signal()

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__(model)
        self._model = model
        self.pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.pause.timeout.connect(lambda: self._put("change"))
        # The name that the design has in the scenario, which is empty if it is not there.
        self.saved_name = ""
        self.design = start_design()
        self.pick("")
        model.saving.connect(self.commit)
        model.scenario_changed.connect(lambda: self.pick(self.saved_name))

    def _with_free_name(self, design: Design) -> Design:
        satellites = self._model.scenario.satellites
        return replace(design, name=appended(satellites, design_satellites(design)[:1])[-1].name)

    def pick(self, name: str) -> None:
        """Show the scenario's design of a name, or else its last."""
        self.pause.stop()
        before, designs = self.design, self._model.scenario.designs
        found = next((each for each in designs if each.name == name), designs[-1] if designs else None)
        self.design, self.saved_name = found or self._with_free_name(start_design()), found.name if found else ""
        if self.design != before:
            self.changed.emit()
        self.listed.emit()

    def edit(self, design: Design) -> None:
        """Change the design. Raises InputError if the scenario cannot take it."""
        if design != self.design:
            if design.name == f"Design {self.design.orbit.cycle}" and design.orbit.cycle not in (
                None,
                self.design.orbit.cycle,
            ):
                # A name that was made from the repeat cycle follows it.
                design = self._with_free_name(replace(design, name=f"Design {design.orbit.cycle}"))
            with_design(replace(self._model.scenario, targets=()), design, self.saved_name)
            self.design = design
            self.pause.start()
            self.changed.emit()

    def commit(self) -> None:
        """Put an edit that is waiting in the scenario now."""
        if self.pause.isActive():
            self._put("change")

    def _put(self, verb: str) -> None:
        self.pause.stop()
        scenario = self._model.scenario
        if self._model.sample_targets and scenario.satellites == example().satellites:
            # The opening example's satellites would otherwise count in the design's coverage.
            scenario = replace(scenario, satellites=tuple(replace(each, enabled=False) for each in scenario.satellites))
            self._model.said.emit("The design is on the map, and the example's satellites are switched off.")
        satellites = with_design(scenario, self.design, self.saved_name).satellites
        self.saved_name = self.design.name
        self._model.edit(f"{verb} {self.design.name}", satellites=satellites)

    def add(self, design: Design) -> None:
        """Add a design to the scenario, under a name that is free, and show it."""
        self.commit()
        self.design, self.saved_name = self._with_free_name(design), ""
        self._put("add")
        self.changed.emit()

    def remove(self) -> None:
        """Delete the design, with its satellites."""
        satellites, name = self._model.scenario.satellites, self.saved_name
        kept = tuple(each for each in satellites if not (each.design and each.design.name == name))
        self._model.edit(f"delete {name}", satellites=kept)


class DesignLink:
    """Keeps a form and the design alike. Inputs that follow from others cannot be typed in."""

    def __init__(self, form: InputForm, study: Study, designs: DesignModel) -> None:
        self._form, self._study, self._designs = form, study, designs
        self._shown: dict[str, str] = {}
        self._typed_key: str | None = None
        form.reset_button.hide()
        for key, each in shared_inputs(study).items():
            form.set_enabled(key, each.write is not None)

    def show(self) -> None:
        """Fill the form from the design, but for the field that is being typed in."""
        texts = texts_from(self._designs.design, self._study)
        typed = self._form.texts()
        self._shown = texts | ({self._typed_key: typed[self._typed_key]} if self._typed_key in texts else {})
        with quietly(self._form):
            self._form.set_values({key: text for key, text in self._shown.items() if text != typed[key]})

    def warnings(self) -> list[str]:
        """Where the form does not show the design as it is."""
        if "revs" in self._shown and not self._designs.design.orbit.cycle:
            return ["the design's altitude has no repeat cycle, and this is the nearest; choose one to make it repeat"]
        return []

    def take(self, refuse: Callable[[str], None]) -> bool:
        """Change the design by what has been typed. Returns whether that is possible, or else gives the reason."""
        texts, self._typed_key = self._form.texts(), self._form.last_key
        changed = {key: texts[key] for key, text in self._shown.items() if texts[key] != text}
        if not self._typed_key and changed.keys() & {"days", "revs"}:
            changed |= {key: texts[key] for key in ("days", "revs")}
        try:
            self._designs.edit(with_texts(self._designs.design, self._study, changed))
            self.show()
        except InputError as error:
            refuse(str(error))
            return False
        finally:
            self._typed_key = None
        return True
