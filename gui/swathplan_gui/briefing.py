"""A PDF for a meeting: the map, the coverage, the schedule and the assumptions."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from swathplan.access.assumptions import list_assumptions
from swathplan.base.errors import InputError
from swathplan.base.progress import Progress
from swathplan.base.table import Table
from swathplan.base.time import seconds_of
from swathplan.coverage.report import CoverageReport, report_coverage
from swathplan.coverage.tracks import access_of, compare_tracks, mapped_target
from swathplan.coverage.tracks_seen import count_tracks
from swathplan.planning.left_out import UNMET_COLUMNS
from swathplan.planning.outcome import Outcome
from swathplan.scenario.view import CoverageRequest
from swathplan_gui.map.coverage_model import overlay_of
from swathplan_gui.map.export import Picture, map_picture
from swathplan_gui.map.moment import Moment, build_moment
from swathplan_gui.map.saved_view import extent_for
from swathplan_gui.map.scene import Request, build_scene
from swathplan_gui.map.track_overlay import TrackOverlay
from swathplan_gui.map.view import View
from swathplan_gui.model.map_style import MapStyle
from swathplan_gui.panels.pdf_pages import pdf_pages

MAX_ROWS = 1500
_MAP_WIDTH_PX, _MAP_HEIGHT_PX = 1050, 590
_SCHEDULE = (
    *("time_utc", "time_local", "satellite", "mode", "target", "direction", "side", "revolution", "relative_orbit"),
    *("sub_swath", "burst_id", "frame", "incidence_deg", "covered_pct", "terrain", "clear_pct"),
    *("status", "priority", "notes", "time_error_s"),
)
_COVERAGE = "target", "area_km2", "accesses", "covered_pct", "reachable_pct", "complete_after_h", "max_gap_h"
_TRACKS = (
    *("target", "relative_orbit", "direction", "best_track", "best_pair", "seen_pct", "terrain"),
    *("local_incidence_deg", "downslope_pct", "reflector_azimuth_deg", "reflector_tilt_deg"),
)


def _on_the_page(view: View) -> View:
    """A view of the page's shape that shows all that the window's does."""
    shrink = min(_MAP_WIDTH_PX / view.width, _MAP_HEIGHT_PX / view.height)
    return replace(view, width=_MAP_WIDTH_PX, height=_MAP_HEIGHT_PX).zoomed(shrink)


def _terrain_pictures(
    request: Request, tracks: Table, view: View, style: MapStyle, progress: Progress
) -> Iterator[Picture]:
    """For one target, the map of how many tracks see each spot, and then the masks of its best track and pair."""
    shown = request.shown
    if (target := mapped_target(shown)) is None:
        return
    try:
        overlay = TrackOverlay(count_tracks(shown, target, progress), target.name)
    except InputError:
        # The warnings among the assumptions give the reason.
        return
    view = view.fitted(*extent_for([target], has_terrain=True))
    moment = build_moment((), seconds_of(request.scenario.end))
    style = style.with_layer("night", False, 0)
    plain = request._replace(overlay=None, chosen=None, visited=None, scope="chosen")
    yield map_picture(view, build_scene(plain._replace(overlay=overlay), None, progress), moment, style)
    for track in tracks.take((tracks["target"] == target.name) & (tracks["best_track"] | tracks["best_pair"])):
        scene = build_scene(plain._replace(chosen=access_of(shown, track)), None, progress)
        which = "best track" if track.best_track else f"{track.direction} track of the best pair"
        yield map_picture(view, scene, moment, style, [f"Layover and shadow on the {which}."])


def _gaps(seen: CoverageReport | None) -> str:
    """What an area's longest gap means, with the longest wait of any one place if a revisit map gives that."""
    remark = "An area's longest gap is between passes over any part of it."
    if seen and seen.revisit and not seen.revisit.is_difference:
        longest_h = np.fmax.reduce(seen.revisit.values["max_gap_h"], initial=np.nan)
        if np.isfinite(longest_h):
            return f"{remark} On the revisit map, one place waits up to {longest_h:,.0f} h."
    return f"{remark} Each place in it may wait much longer."


def write_briefing(
    path: Path,
    request: Request,
    view: View,
    moment: Moment,
    style: MapStyle,
    outcome: Outcome,
    zone: str = "",
    seen: CoverageReport | None = None,
    progress: Progress = lambda share: None,
) -> None:
    """Write the briefing. Its schedule is as the filters show it, and its coverage is that of all the accesses.

    `seen` is the coverage on the screen. If that is a revisit map or a comparison, it gets a page too. With
    terrain, so do the masks of one target, and the tracks are compared.
    """
    if path.suffix.lower() != ".pdf":
        raise InputError(f"cannot write a briefing to {path}; end its name with .pdf")
    scenario, shown = request.scenario, request.shown
    style = replace(style, theme_name="light")
    view = _on_the_page(view)
    gaps = report_coverage(outcome.schedule, CoverageRequest(), progress, outcome.images)
    tracks = compare_tracks(shown, progress) if scenario.terrain else None

    def pictures() -> Iterator[Picture]:
        yield map_picture(
            view, build_scene(request._replace(overlay=None), None, progress), moment, style, shown.remarks
        )
        reports = [gaps] if gaps.coverage and gaps.coverage.area_rows else []
        if seen and (seen.revisit or seen.changes):
            reports.append(seen)
        for each in reports:
            scene = build_scene(request._replace(overlay=overlay_of(each), chosen=None, scope="chosen"), None, progress)
            yield map_picture(view, scene, build_moment((), seconds_of(scenario.end)), style, each.notes)
        if tracks:
            yield from _terrain_pictures(request, tracks, view, style, progress)

    with pdf_pages(path, scenario.heading) as pages:
        painter = pages.painter
        for size, paint in pictures():
            pages.turn()
            painter.save()
            painter.translate(pages.box.topLeft())
            painter.scale(*2 * [min(pages.box.width() / size.width(), pages.box.height() / size.height())])
            paint(painter)
            painter.restore()
        pages.turn()
        are_points = not (gaps.coverage and gaps.coverage.area_rows)
        if outcome.plan and len(table := outcome.plan.left_out):
            pages.table("Unmet targets" + _part_of(table, "targets"), table.take(slice(MAX_ROWS)).select(UNMET_COLUMNS))
        if gaps.table and not (outcome.plan and are_points):
            table = gaps.table
            steered = gaps.coverage and gaps.coverage.is_steered
            table = table.select(name for name in _COVERAGE if steered or name != "reachable_pct")
            heading = "Coverage, by all accesses" if len(shown) < len(outcome.schedule) else "Coverage"
            pages.table(
                heading + _part_of(table, "targets"), table.take(slice(MAX_ROWS)), "" if are_points else _gaps(seen)
            )
        if tracks:
            pages.table("Tracks" + _part_of(tracks, "tracks"), tracks.take(slice(MAX_ROWS)).select(_TRACKS))
        rows = shown.take(slice(MAX_ROWS))
        rows = rows.with_local_time(zone) if zone else rows
        # A column that is the same in every row is said once, or goes without saying.
        usual = {"status": "possible", "side": "right", "notes": rows["notes"][0] if len(rows) else ""}
        same = {name for name, text in usual.items() if (rows[name] == text).all()}
        names = [name for name in _SCHEDULE if name not in same and not (are_points and name == "covered_pct")]
        remarks = {
            "side": "Every image looks to the right.",
            "notes": usual["notes"] and f"Every row: {usual['notes']}.",
        }
        remark = " ".join(text for name, text in remarks.items() if name in same and len(rows))
        heading = "Schedule" + _part_of(shown, "accesses") if len(shown) else "Schedule: there is no access"
        pages.table(heading, rows.select(name for name in names if name in rows.columns), remark)
        pages.table("Assumptions", list_assumptions(scenario, shown.warnings, shown.remarks))


def _part_of(table: Table, what: str) -> str:
    return f": the first {MAX_ROWS:,} of {len(table):,} {what}" if len(table) > MAX_ROWS else ""
