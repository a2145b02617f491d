"""The legend and the scale bar."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QBrush, QColor, QLinearGradient, QPainterPath

from swathplan.scenario.satellite import mode_of
from swathplan_gui.map.canvas import Canvas, Lettering, fitted
from swathplan_gui.map.moment import night_opacity
from swathplan_gui.map.overlays import ColourBar, Entry, GapOverlay, has_own_layers
from swathplan_gui.map.passes import CHOSEN_FOOTPRINT_FILL, CHOSEN_SWATH_FILL, OTHERS_FILL
from swathplan_gui.map.scene import Scene
from swathplan_gui.map.statuses import status_entries
from swathplan_gui.map.terrain import mask_entries
from swathplan_gui.map.user_underlays import fill_of
from swathplan_gui.theme import tint

_MARGIN_PX = 8
_ROW_PX = 16
_MAX_SATELLITES = 8
_MAX_OWN_LAYERS = 12
_LONGEST_BAR_PX = 120
_COLOUR_BAR_PX = 270
_SWATCH_PX = 20


class _ScaleBar(NamedTuple):
    text: str
    length_px: float
    box: QRectF


def _indent_px(entry: Entry) -> int:
    return _SWATCH_PX if entry.colour else 0


def _entries(canvas: Canvas, scene: Scene) -> list[Entry]:
    theme = canvas.theme
    style = canvas.style
    propagations = list({each.number: each for each in scene.request.propagations}.values())
    entries = [
        Entry(f"{each.satellite.name}, {mode_of(each.satellite).name}", theme.satellite(each.number), 1, 1)
        for each in propagations[:_MAX_SATELLITES]
    ]
    if len(propagations) > _MAX_SATELLITES:
        entries.append(Entry(f"and {len(propagations) - _MAX_SATELLITES} more, in the same colours"))
    own_layers = [
        Entry(text, colour, fill_of(underlay), 1) if colour else Entry(text)
        for underlay in reversed(style.underlays)
        for text, colour in underlay.legend
    ][:_MAX_OWN_LAYERS]
    if overlay := scene.request.overlay:
        lines = overlay.entries(theme)
        if isinstance(overlay, GapOverlay) and has_own_layers(style):
            lines = [
                Entry("Hatched: imaged by the time shown"),
                *(each for each in lines if each.colour != theme.imaged),
            ]
        # A revisit map hides the layers' colours, and their polygons are labelled instead.
        return lines + [each for each in own_layers if not (overlay.bar and each.colour)]
    swaths, footprints = style.opacity("swaths"), style.opacity("footprints")
    if choice := scene.choice:
        colour = theme.satellite(choice.propagation.number)
        if footprints and not scene.request.visited:
            entries.append(Entry("Chosen footprint", colour, CHOSEN_FOOTPRINT_FILL * footprints + 0.1, 1))
        if swaths and not mode_of(choice.propagation.satellite).is_steered:
            entries.append(Entry("Chosen swath", colour, CHOSEN_SWATH_FILL * swaths, 0.6))
        if choice.terrain and (masks := style.opacity("masks")):
            entries += mask_entries(choice.terrain, masks)
    if footprints and len(scene.footprint_shapes) > (1 if choice else 0):
        entries.append(
            Entry("Other footprints" if choice else "Footprints", theme.muted, 1.5 * OTHERS_FILL * footprints)
        )
    if swaths and any(mode_of(each.satellite).is_steered for each in propagations):
        entries.append(Entry("In field of regard, not imaged", theme.muted, 0.05, 1, dashed=True))
    elif swaths and scene.request.scope == "window":
        entries.append(Entry("Swaths, darker where repeated", theme.muted, 0.25))
    if night := night_opacity(canvas):
        entries.append(Entry("Night", theme.night, night))
    entries += status_entries(canvas, scene.statuses)
    if scene.datatakes and style.opacity("datatakes"):
        entries.append(Entry("The operator's datatakes", theme.planned, 0, 0.6))
    if scene.choice and scene.choice.tracks.shadows and style.opacity("tracks"):
        entries.append(Entry("Track in eclipse", theme.text, 0.35))
    if not scene.marks.is_point.all() and style.opacity("targets"):
        entries.append(Entry("Target", theme.target, 0.06, 1))
    return entries + own_layers + [Entry(text) for text in scene.limits]


def _legend_box(canvas: Canvas, entries: list[Entry]) -> QRectF:
    lettering = Lettering(canvas.theme.text)
    width = max((fitted(each.text, lettering).width + _indent_px(each) for each in entries), default=0) + 16
    return QRectF(canvas.view.width - width - _MARGIN_PX, _MARGIN_PX + 0.5, width, len(entries) * _ROW_PX + 10)


def _scale(canvas: Canvas) -> _ScaleBar:
    """Lay out a scale bar of a round length. On a map of much of the world, its text says where it holds."""
    view = canvas.view
    longest_m = _LONGEST_BAR_PX * view.metres_a_pixel
    power = 10 ** math.floor(math.log10(longest_m))
    length_m = max(each * power for each in (1, 2, 5) if each * power <= longest_m)
    text = f"{length_m / 1000:,.0f} km" if length_m >= 1000 else f"{length_m:g} m"
    if view.height / view.pixels_a_degree > 25:
        if view.projection.is_round:
            text += " at the centre"
        elif abs(view.lat_deg) >= 0.5:
            text += f" along {abs(view.lat_deg):.0f}° {'S' if view.lat_deg < 0 else 'N'}"
        else:
            text += " at the equator"
    length_px = length_m / view.metres_a_pixel
    width = max(length_px, fitted(text, Lettering(canvas.theme.text, 10)).width) + 16
    return _ScaleBar(text, length_px, QRectF(_MARGIN_PX + 0.5, view.height - 50.5, width, 30))


def _bar_box(canvas: Canvas, bar: ColourBar) -> QRectF:
    """The colour bar's box, which grows to hold a long title."""
    title = fitted(bar.title, Lettering(canvas.theme.text), canvas.view.width)
    width = max(_COLOUR_BAR_PX, math.ceil(title.width) + 32)
    return QRectF(canvas.view.width - width - _MARGIN_PX, canvas.view.height - 70.5, width, 50)


def _paint_bar(canvas: Canvas, bar: ColourBar) -> None:
    box = _bar_box(canvas, bar)
    lettering = Lettering(canvas.theme.text, 10)
    strip = QRectF(box.x() + 16, box.y() + 20, box.width() - 32, 11)
    path = QPainterPath()
    canvas.card(box)
    canvas.write((strip.x(), box.y() + 3), bar.title, Lettering(canvas.theme.text))
    gradient = QLinearGradient(strip.topLeft(), strip.topRight())
    for place in range(0, 256, 15):
        gradient.setColorAt(
            place / 255, tint(QColor(*bar.colours[place].tolist()).name(), canvas.style.opacity("coverage"))
        )
    path.addRect(strip)
    canvas.fill(path, QBrush(gradient))
    span = bar.high - bar.low
    power = 10 ** math.floor(math.log10(span / 5))
    step = max(next(each * power for each in (1, 2, 5, 10) if each * power >= span / 6), bar.min_step)
    ticks = np.arange(math.ceil(bar.low / step), math.floor(bar.high / step) + 1) * step
    for tick in ticks.tolist():
        text = f"{round(tick, 6):zg}"
        if bar.open_ended and tick == bar.high:
            text += "+"
        x = strip.x() + strip.width() * (tick - bar.low) / span
        canvas.write((x - fitted(text, lettering).width / 2, strip.bottom() + 3), text, lettering)


def furniture_boxes(canvas: Canvas, scene: Scene) -> list[QRectF]:
    """The boxes of the legend, the scale bar and any colour bar, which labels must keep clear of."""
    overlay = scene.request.overlay
    bars = [_bar_box(canvas, overlay.bar)] if overlay and overlay.bar else []
    return [_legend_box(canvas, _entries(canvas, scene)), _scale(canvas).box, *bars]


def paint_furniture(canvas: Canvas, scene: Scene) -> list[QRectF]:
    """Paint the legend, the scale bar and any colour bar, and return their boxes."""
    theme = canvas.theme
    if entries := _entries(canvas, scene):
        box = _legend_box(canvas, entries)
        canvas.card(box)
        for row, entry in enumerate(entries):
            left, top = box.x() // 1 + 8, box.y() + 5 + row * _ROW_PX
            if entry.colour:
                patch = QPainterPath()
                patch.addRect(QRectF(left + 0.5, top + 3, 13, 9))
                canvas.fill(patch, tint(entry.colour, entry.fill))
                canvas.stroke(patch, tint(entry.colour, entry.line), dashed=entry.dashed)
            lettering = Lettering(theme.text if entry.colour else theme.muted)
            canvas.write((left + _indent_px(entry), top + 1), fitted(entry.text, lettering).text, lettering)

    if scene.request.overlay and scene.request.overlay.bar:
        _paint_bar(canvas, scene.request.overlay.bar)
    text, length_px, box = _scale(canvas)
    canvas.card(box)
    canvas.write((box.x() + 8, box.y() + 3), text, Lettering(theme.text, 10))
    left, base = box.x() + 8, box.bottom() - 6
    bar = QPainterPath(QPointF(left, base - 5))
    for x, y in ((left, base), (left + length_px, base), (left + length_px, base - 5)):
        bar.lineTo(x, y)
    canvas.stroke(bar, QColor(theme.text))
    return furniture_boxes(canvas, scene)
