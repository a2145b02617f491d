"""The targets that a plan leaves short, and what stops each."""

from collections import Counter, defaultdict

import numpy as np

from swathplan.access.assumptions import with_orbit_age
from swathplan.access.search import search
from swathplan.access.unmet import unmet_conditions
from swathplan.base.arrays import Flags
from swathplan.base.progress import Progress
from swathplan.base.table import Table, text_column
from swathplan.planning.constraints import STACK
from swathplan.planning.state import PlanState

# What the terrain keeps a target out by.
HIDDEN = "layover or shadow"
UNKNOWN_TERRAIN = "unknown terrain"
TOO_SHORT = "opportunities that are shorter than the image"
# The columns that say who falls short, and why.
UNMET_COLUMNS = "target", "priority", "earned", "kept_out_by"
# In a large plan, only about so many of the images that were not taken are asked why, spread over the targets.
_MAX_ASKED = 30_000


def _blocking_constraints(state: PlanState, is_short: Flags, progress: Progress) -> dict[int, Counter[str]]:
    """For each target that is short, how many of the images that would add to its score each constraint keeps out."""
    candidates = state.candidates
    missed = np.flatnonzero((state.times_held == 0) & (candidates.worth > 0) & is_short[candidates.reward_target])
    reward, image = candidates.collectors[missed].nonzero()
    target, image = np.divmod(
        np.unique(candidates.reward_target[missed[reward]] * len(candidates) + image), len(candidates) or 1
    )
    most = max(_MAX_ASKED // max(int(is_short.sum()), 1), 10)
    place = np.arange(len(target)) - np.searchsorted(target, target)
    is_asked = place % -(-np.bincount(target)[target] // most) == 0
    reasons: dict[int, Counter[str]] = defaultdict(Counter)
    for own, unused in zip(target[is_asked].tolist(), image[is_asked].tolist(), strict=True):
        progress(1)
        reasons[own][
            state.violated_constraint(unused) or (STACK if candidates.stack[unused] >= 0 else "the solver's time limit")
        ] += 1
    return reasons


def find_left_out(state: PlanState, progress: Progress) -> Table:
    """A row for each target that scores less than its priority in every period, with what keeps its images out."""
    candidates = state.candidates
    schedule, scenario = candidates.schedule, candidates.scenario
    targets = scenario.targets
    priority = np.array([each.priority for each in targets], dtype=float)
    full_score = candidates.full_score * (1 - 1e-9)
    score = np.bincount(candidates.reward_target, candidates.worth * (state.times_held > 0), len(targets))
    clear_score = np.bincount(candidates.reward_target, candidates.worth, len(targets))
    accessible_score = clear_score + candidates.hidden_worth + candidates.unknown_worth
    is_short = (score < full_score) | (priority == 0)
    reasons = _blocking_constraints(state, is_short, progress)
    has_access = np.isin(np.arange(len(targets)), schedule.accesses.target)
    unseen = np.flatnonzero(~has_access).tolist()
    unmet = unmet_conditions(scenario, [targets[each] for each in unseen], search)
    conditions = {unseen[number]: f"no access that meets {condition}" for number, condition in unmet}

    short = np.flatnonzero(is_short)
    texts = []
    for number in short.tolist():
        causes = [text for text, _ in reasons.get(number, Counter()).most_common()]
        if candidates.hidden_worth[number]:
            causes.append(HIDDEN)
        if candidates.unknown_worth[number]:
            causes.append(UNKNOWN_TERRAIN)
        request = targets[number].request
        if accessible_score[number] < full_score[number]:
            if request and request.stack and has_access[number]:
                causes.append(STACK)
            elif accessible_score[number]:
                causes.append("no access to the rest")
            else:
                is_agile = (
                    has_access[number] and np.isfinite(schedule["squint_deg"][schedule.accesses.target == number]).all()
                )
                causes.append(TOO_SHORT if is_agile else conditions.get(number, "no access"))
        texts.append("; ".join(dict.fromkeys(causes)) or "a priority of 0")
    columns = {
        "target": text_column(targets[each].name for each in short),
        "priority": priority[short],
        "earned": score[short].astype(float),
        "kept_out_by": text_column(texts),
    }
    return with_orbit_age(Table(columns), scenario, schedule.warnings)
