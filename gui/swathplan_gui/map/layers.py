"""The layers that stand still while the time moves, from the bottom up, and then their labels."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainterPath, QPen

from swathplan.base.arrays import Column
from swathplan.earth.polygons import extent_deg
from swathplan_gui.map.base_map import paint_base
from swathplan_gui.map.canvas import AROUND, BESIDE, CENTRED, DIAGONAL, STRAIGHT, Canvas, Lettering, fitted
from swathplan_gui.map.furniture import furniture_boxes
from swathplan_gui.map.graticule import Graticule
from swathplan_gui.map.passes import paint_choice, paint_passes
from swathplan_gui.map.place_labels import label_places
from swathplan_gui.map.scene import ChosenAccess, Scene
from swathplan_gui.map.statuses import paint_statuses
from swathplan_gui.map.terrain import paint_mask
from swathplan_gui.map.tracks import TrackPainter
from swathplan_gui.map.user_underlays import outline_layers
from swathplan_gui.map.view import Pixel
from swathplan_gui.theme import tint

_MAX_ROUND_MARKERS = 400
_MAX_TARGET_LABELS = 80
_MAX_DRAFT_STATUSES = 30
# An area holds its name if it is about this many times as wide.
_ROOM_FOR_A_NAME = 1.7


def _paint_points(canvas: Canvas, scene: Scene, opacity: float) -> None:
    marks = scene.marks
    theme = canvas.theme
    selected = scene.request.selected
    x, y, in_sight = canvas.view.locate(marks.lon_deg, marks.lat_deg)
    points = np.flatnonzero(in_sight & marks.is_point)
    if len(points) > _MAX_ROUND_MARKERS:
        # So many markers are drawn as plain dots, and only one in each square of two pixels.
        _, apart = np.unique(x[points] // 2 * 1e5 + y[points] // 2, return_index=True)
        canvas.painter.setRenderHint(canvas.painter.RenderHint.Antialiasing, False)
        canvas.painter.setPen(QPen(tint(theme.target, opacity), 3 if len(points) < 5000 else 0))
        canvas.painter.drawPointsNp(x[points[apart]], y[points[apart]])  # type: ignore[arg-type]
        points = points[points == selected]
    for index in points.tolist():
        radius = 6 if index == selected else 4
        canvas.dot((x[index], y[index]), radius, tint(theme.target, opacity), tint(theme.base, opacity))


def _label_targets(canvas: Canvas, scene: Scene) -> list[QRectF]:
    """Name the targets, and return the boxes round the areas that are too small to hold their names."""
    marks = scene.marks
    selected = scene.request.selected
    x, y, in_sight = canvas.view.locate(marks.lon_deg, marks.lat_deg)
    seen = np.flatnonzero(in_sight)
    # The selected target is labelled first and, in a crowd, alone.
    labelled = seen[seen == selected].tolist()
    if len(seen) <= _MAX_TARGET_LABELS:
        labelled += seen[seen != selected].tolist()
        for index in seen[marks.is_point[seen]].tolist():
            canvas.reserve((x[index], y[index]), 4)
    lettering = Lettering(canvas.theme.target, 11, bold=True)
    outside = []
    for index in labelled:
        target, pixel = marks.targets[index], (x[index], y[index])
        # An area holds its name only if that leaves most of it in sight.
        across_px = marks.across_deg[index] * canvas.view.pixels_a_degree
        is_large = across_px > _ROOM_FOR_A_NAME * fitted(target.name, lettering).width
        if not (is_large and canvas.label(pixel, target.name, lettering, CENTRED)):
            outside.append((target.name, pixel, None if marks.is_point[index] else _box_round(canvas, [target.shape])))
    # The names keep off all the small areas, and not only their own, where there is room for that.
    boxes = [box for _, _, box in outside if box is not None]
    with _kept_clear(canvas, boxes):
        crowded = [each for each in outside if not _label_beside(canvas, *each, lettering)]
    for name, pixel, box in crowded:
        if not _label_beside(canvas, name, pixel, box, lettering):
            canvas.label(pixel, name, lettering, AROUND, 8)
    return boxes


@contextmanager
def _kept_clear(canvas: Canvas, boxes: list[QRectF]) -> Iterator[None]:
    """Keep the labels that are placed inside it off some boxes."""
    first = len(canvas.taken)
    canvas.taken += boxes
    yield
    del canvas.taken[first : first + len(boxes)]


def _box_round(canvas: Canvas, shapes: Column | list[shapely.Geometry]) -> QRectF:
    """The box on the screen that holds some shapes."""
    west, south, east, north = extent_deg(shapes)
    lon_deg, lat_deg = np.meshgrid(np.linspace(west, east, 3), np.linspace(south, north, 3))
    x, y, _ = canvas.view.locate(lon_deg.ravel(), lat_deg.ravel())
    return QRectF(QPointF(x.min(), y.min()), QPointF(x.max(), y.max()))


def _label_beside(canvas: Canvas, name: str, pixel: Pixel, box: QRectF | None, lettering: Lettering) -> bool:
    """Write a name beside a point, or just outside the box round an area. Returns whether there was room."""
    if box is None:
        return canvas.label(pixel, name, lettering, AROUND, 8)
    middle = box.center()
    return any(
        canvas.label(
            (middle.x() + right * box.width() / 2, middle.y() + down * box.height() / 2),
            name,
            lettering,
            ((right, down),),
            2,
        )
        for right, down in ((0.0, 1.0), (0.0, -1.0), *BESIDE, *DIAGONAL)
    )


def _paint_stations(canvas: Canvas, scene: Scene, opacity: float) -> None:
    for number, circles in scene.station_circles:
        canvas.shapes(circles, canvas.theme.satellite(number), 0, opacity, dashed=True)
    for station in scene.request.scenario.stations:
        if canvas.view.shows(spot := (station.lon_deg, station.lat_deg)):
            x, y = canvas.view.pixel_of(spot)
            mast = QPainterPath(QPointF(x, y - 7))
            mast.lineTo(x + 6, y + 5)
            mast.lineTo(x - 6, y + 5)
            canvas.fill(mast, tint(canvas.theme.target, opacity), smooth=True)
            canvas.reserve((x, y), 6)
            canvas.label((x, y), station.name, Lettering(canvas.theme.target), AROUND, 9)


def _label_choice(canvas: Canvas, choice: ChosenAccess, areas: list[QRectF]) -> None:
    """Label the chosen access with a card on a leader line, clear of the footprint and of `areas` if there is room."""
    view = canvas.view
    colour = canvas.theme.satellite(choice.propagation.number)
    if not view.shows(choice.spot):
        return
    x, y = view.pixel_of(choice.spot)
    letterings = Lettering(canvas.theme.text, 11, bold=True), Lettering(canvas.theme.text)
    lines = [fitted(text, each) for text, each in zip(choice.label.rsplit("\n", 1), letterings, strict=True)]
    size = max(width for _, width, _ in lines) + 14, sum(height for _, _, height in lines) + 8
    footprint = _box_round(canvas, choice.footprint_shapes) if len(choice.footprint_shapes) else QRectF()
    clear_px = min(max(footprint.width() / 2 + 10, 24), 130)

    def claim(*gaps_px: float) -> QRectF | None:
        return next(filter(None, (canvas.claim((x, y), size, DIAGONAL + STRAIGHT, gap) for gap in gaps_px)), None)

    with _kept_clear(canvas, areas):
        box = claim(clear_px, 1.8 * clear_px)
    if box := box or claim(clear_px, 1.8 * clear_px, 14, 3 * clear_px):
        leader = QPainterPath(QPointF(x, y))
        leader.lineTo(min(max(x, box.left() + 2), box.right() - 2), min(max(y, box.top() + 2), box.bottom() - 2))
        canvas.stroke(leader, QColor(colour), 1.5)
        canvas.card(box, colour)
        for row, ((text, _, height), lettering) in enumerate(zip(lines, letterings, strict=True)):
            canvas.write((box.x() + 7, box.y() + 4 + row * height), text, lettering)


class Layers:
    """Paints a scene in three stages: the ground, the scene's shapes, and then markers and labels.

    Each stage may go on a different canvas, so long as it has the same view.
    """

    def __init__(self, canvas: Canvas, scene: Scene) -> None:
        self._scene = scene
        self._view = canvas.view
        self._tracks: list[TrackPainter] = []
        self._chosen_track: TrackPainter | None = None
        if canvas.style.opacity("tracks"):
            view = canvas.view
            colour = canvas.theme.satellite
            if not (canvas.draft and scene.request.scope == "window"):
                self._tracks = [
                    TrackPainter(view, each.tracks, colour(each.propagation.number)) for each in scene.passes
                ]
            if scene.choice and not canvas.draft:
                self._chosen_track = TrackPainter(view, scene.choice.tracks, colour(scene.choice.propagation.number))

    @cached_property
    def _graticule(self) -> Graticule:
        return Graticule(self._view)

    def paint_ground(self, canvas: Canvas) -> None:
        """Paint the base map and the graticule, which do not depend on the scene."""
        paint_base(canvas)
        if opacity := canvas.style.opacity("graticule"):
            self._graticule.paint(canvas, opacity)

    def paint(self, canvas: Canvas) -> None:
        """Paint the overlay, swaths, footprints, datatakes, ground tracks, chosen access and area targets."""
        style = canvas.style
        scene = self._scene
        target = canvas.theme.target
        if scene.request.overlay and (opacity := style.opacity("coverage")):
            scene.request.overlay.paint(canvas, opacity)
            if scene.request.overlay.bar and not canvas.draft:
                outline_layers(canvas)
        paint_passes(canvas, scene)
        if scene.datatakes and (opacity := style.opacity("datatakes")):
            canvas.shapes(scene.datatakes, canvas.theme.planned, 0, 0.6 * opacity)
        if not scene.request.overlay and not (canvas.draft and len(scene.footprint_shapes) > _MAX_DRAFT_STATUSES):
            paint_statuses(canvas, scene.statuses, scene.choice.real_footprint if scene.choice else None)
        for track in self._tracks:
            track.stroke(canvas, 0.55 * style.opacity("tracks"))
        if self._chosen_track:
            self._chosen_track.stroke(canvas, 1.25 * style.opacity("tracks"), 2)
        if scene.choice:
            paint_choice(canvas, scene.choice)
            if scene.choice.terrain and not canvas.draft and (opacity := style.opacity("masks")):
                paint_mask(canvas, scene.choice.terrain, opacity)
        if opacity := style.opacity("targets"):
            canvas.shapes(scene.marks.areas, target, 0.06 * opacity, 0.85 * opacity)
            if scene.marks.paths:
                canvas.stroke(scene.marks.paths.project(canvas.view).stroke(), tint(target, opacity), 1.5, dashed=True)
            canvas.shapes(scene.selection, target, 0.08 * opacity, opacity, 2)
            if canvas.draft:
                _paint_points(canvas, scene, opacity)

    def annotate(self, canvas: Canvas) -> None:
        """Paint the stations, the point targets and all labels. The labels that matter most claim their room first."""
        style = canvas.style
        scene = self._scene
        canvas.taken += furniture_boxes(canvas, scene)
        if opacity := style.opacity("stations"):
            _paint_stations(canvas, scene, opacity)
        small_areas = []
        if opacity := style.opacity("targets"):
            _paint_points(canvas, scene, opacity)
            small_areas = _label_targets(canvas, scene)
        if style.opacity("graticule"):
            self._graticule.label(canvas)
        if scene.choice:
            _label_choice(canvas, scene.choice, small_areas)
        if self._chosen_track:
            self._chosen_track.annotate(canvas, style.opacity("tracks"), always_tick=True)
        for track in self._tracks:
            track.annotate(canvas, 0.7 * style.opacity("tracks"))
        if opacity := style.opacity("places"):
            canvas.painter.setOpacity(opacity)
            label_places(canvas, {each.name for each in scene.marks.targets[:_MAX_TARGET_LABELS]})
            canvas.painter.setOpacity(1)
