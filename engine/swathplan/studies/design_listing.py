"""A design's inputs and assumptions in words, for its summary."""

from swathplan.base.table import Table, text_column
from swathplan.studies import catalogue
from swathplan.studies.budgets import Budgets
from swathplan.studies.design_inputs import texts_from

_LISTED = "image", "season", "power", "data", "make-up"


def list_design(budgets: Budgets) -> Table:
    """A row for the orbit, for the design's inputs on each of its main pages, and for each warning and note."""
    design = budgets.design
    rows = [
        ("Orbit", design.orbit.summary),
        ("Satellites", f"{design.satellites}, as Walker {design.satellites}/{design.planes}/{design.phasing}"),
    ]
    pages = {each.name: each for own in catalogue.DESIGN_PAGES.values() for each in own}
    for study in map(pages.__getitem__, _LISTED):
        texts = texts_from(design, study)
        given = (each for each in study.inputs if texts.get(each.key) and each.key != "altitude")
        rows.append((study.title, "; ".join(f"{each.quantity.label_with_unit} {texts[each.key]}" for each in given)))
    rows += [*(("Warning", each) for each in budgets.warnings), *(("Note", each) for each in budgets.notes)]
    subjects, values = zip(*rows, strict=True)
    return Table({"subject": text_column(subjects), "assumption": text_column(values)})
