"""The map in the window: panned and zoomed by mouse and keys, with a tool that gets the left button."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QRegion,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from swathplan.earth.polygons import LonLat
from swathplan_gui.map.base_map import paint_base
from swathplan_gui.map.credits import credit_box, credits_of, paint_credits
from swathplan_gui.map.furniture import paint_furniture
from swathplan_gui.map.ground import Ground
from swathplan_gui.map.layers import Layers
from swathplan_gui.map.moment import label_moment, paint_moment
from swathplan_gui.map.pictures import GroundCanvas, Pictures, slid_box
from swathplan_gui.map.projections import PROJECTIONS, Projection
from swathplan_gui.map.scene import extent_of
from swathplan_gui.map.scene_controller import SceneController
from swathplan_gui.map.tool import Tool
from swathplan_gui.map.view import Extent, Pixel, View
from swathplan_gui.model.map_style import Appearance

ZOOM_STEP = 1.5
_SETTLE_MS = 120
_KEY_STEP_PX, _FINE_STEP_PX = 80, 8
_CROSS_PX = 10
_ARROWS: dict[int, Pixel] = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


def _pixel(event: QMouseEvent | QWheelEvent) -> Pixel:
    return event.position().x(), event.position().y()


class MapWidget(QWidget):
    """Draws the controller's scene in its `view`.

    During a gesture it slides its last picture, or draws a draft. It draws in full once the gesture rests.
    """

    view_changed = Signal()
    pointed = Signal(object)
    menu_wanted = Signal(object)
    legend_clicked = Signal()
    # A message for the status bar, such as that the tiles cannot be fetched.
    noted = Signal(str)

    def __init__(self, controller: SceneController, appearance: Appearance) -> None:
        super().__init__()
        self.controller, self.appearance = controller, appearance
        self.view = View().world()
        self.tool = Tool()
        self._fit: Extent | None = None
        self._fits_exactly = False
        # Whether the projection was changed while the scene, which has the targets, was still being built.
        self._awaits_targets = False
        self.ground = Ground(self)
        self.ground.changed.connect(self._redraw_ground)
        self.ground.noted.connect(self.noted, Qt.ConnectionType.QueuedConnection)
        # The pictures that are kept: the ground for a view and style, the shapes on it, the labels, and all together.
        self._ground, self._labels = QImage(), QImage()
        self._ground_key: object = None
        self._shapes: QImage | None = None
        self._frame: QImage | None = None
        self._frame_view = self.view
        self._taken: list[QRectF] = []
        self._furniture: list[QRectF] = []
        self._pressed: Pixel | None = None
        self._last: Pixel = (0, 0)
        self._gesture = ""
        self._shows_cross = False
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self.redraw)
        self.setMinimumSize(320, 200)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAccessibleName("Map")
        controller.scene_changed.connect(self._take_scene)
        controller.moment_changed.connect(self._redraw_moment)
        appearance.changed.connect(self.redraw)

    def set_tool(self, tool: Tool) -> None:
        """Give the left button to another tool."""
        self.tool.cancel()
        self.tool = tool
        self.setCursor(tool.cursor)
        self.update()

    def set_view(self, view: View, moving: bool = False) -> None:
        """Show another part of the world. `moving` says that a gesture is under way."""
        self.view, self._fit, self._awaits_targets = view, None, False
        if moving:
            self._settle.start()
            self.update()
        else:
            self.redraw()
        self.view_changed.emit()

    def set_projection(self, projection: Projection) -> None:
        """Change the projection. A fitted box stays fitted, unless it lies round the other pole.

        Otherwise the globe turns to the targets, as in `View.reprojected`.
        """
        fit = self._fit
        _, south_deg, _, north_deg = fit or (0, 0, 0, 0)
        if fit and projection.pole * (south_deg + north_deg) >= 0:
            self.view = replace(self.view, projection=projection)
            self.fit(fit, self._fits_exactly)
        else:
            targets = self.controller.scene.request.scenario.targets
            self.set_view(self.view.reprojected(projection, extent_of(targets) if targets else None))
            self._awaits_targets = not targets and projection is PROJECTIONS["globe"] and self.controller.is_blank

    def fit(self, extent: Extent, exact: bool = False) -> None:
        """Zoom to a box, as in `View.fitted`. It stays in view as the window is resized, until the map is moved."""
        self.set_view(self.view.fitted(extent, exact))
        self._fit, self._fits_exactly = extent, exact

    def reveal(self, spot: LonLat) -> None:
        """Bring a place into view, if it is not."""
        if not self.view.shows(spot):
            other_pole = self.view.projection.pole * spot[1] < 0
            self.set_view(self.view.fitted((*spot, *spot)) if other_pole else self.view.centred(spot))

    def zoom(self, factor: float) -> None:
        """Zoom in by a factor, about the centre."""
        self.set_view(self.view.zoomed(factor))

    def redraw(self) -> None:
        """Draw the map in full at the next paint."""
        self._settle.stop()
        self._shapes = self._frame = None
        if self.isVisible():
            self._want_ground()
        self.update()

    def _take_scene(self) -> None:
        if self._awaits_targets:
            self.set_projection(self.view.projection)
        self.redraw()

    def _want_ground(self) -> None:
        self.ground.want(self.view, self.appearance.style, self.devicePixelRatioF())

    def _redraw_ground(self) -> None:
        self._ground_key = None
        self.update()

    @property
    def credits(self) -> str:
        """The credits of the imagery, the tiles and the underlays that are shown."""
        return credits_of(self.appearance.style, self.ground.tiles.credit)

    def _redraw_moment(self) -> None:
        if not self._settle.isActive():
            self._frame = None
            self.update()

    def _canvas(self, painter: QPainter, draft: bool = False) -> GroundCanvas:
        canvas = GroundCanvas(painter, self.view, self.appearance.style, self._taken, draft)
        canvas.pictures = self.ground.pictures
        return canvas

    def _blank(self) -> QImage:
        image = QImage(self.size() * self.devicePixelRatioF(), QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(self.devicePixelRatioF())
        return image

    def _render(self) -> QImage:
        """Ground, shapes and labels are kept as pictures. What moves with the time is drawn under the labels."""
        self._want_ground()
        wanted = self.view, self.appearance.style, self.devicePixelRatioF()
        if self._shapes is None or wanted != self._ground_key:
            self._labels = labels = self._blank()
            labels.fill(0)
            self._frame, self._frame_view, self._taken = None, self.view, []
            with QPainter(labels) as painter:
                canvas = self._canvas(painter)
                if self.credits:
                    canvas.taken.append(credit_box(canvas, self.credits))
                layers = Layers(canvas, self.controller.scene)
                layers.annotate(canvas)
            self._taken = canvas.taken
            if wanted != self._ground_key:
                self._ground_key, self._ground = wanted, self._blank()
                with QPainter(self._ground) as painter:
                    layers.paint_ground(self._canvas(painter))
            self._shapes = self._ground.copy()
            with QPainter(self._shapes) as painter:
                layers.paint(self._canvas(painter))
        if self._frame is None:
            self._frame = self._shapes.copy()
            with QPainter(self._frame) as painter:
                paint_moment(self._canvas(painter), self.controller.moment, self.controller.scene.request.overlay)
                painter.drawImage(0, 0, self._labels)
                label_moment(self._canvas(painter), self.controller.moment)
            self._frame.reinterpretAsFormat(QImage.Format.Format_RGB32)
        return self._frame

    def _paint_moving(self, painter: QPainter, frame: QImage) -> None:
        view, old = self.view, self._frame_view
        canvas = self._canvas(painter, draft=True)
        if (box := slid_box(old, view)) is None:
            paint_base(canvas)
            Layers(canvas, self.controller.scene).paint(canvas)
            return
        if not box.contains(QRectF(self.rect())):
            painter.setClipRegion(QRegion(self.rect()) - QRegion(box.adjusted(2, 2, -2, -2).toRect()))
            # The other pictures hold no more ground than the frame does.
            canvas.pictures = Pictures(canvas.pictures.overview)
            paint_base(canvas)
            painter.setClipping(False)
        if view.scale == old.scale and abs(box.width() - old.width) < 1:
            painter.drawImage(box.topLeft().toPoint(), frame)
        else:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.drawImage(box, frame)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._settle.isActive() and self._frame is not None:
                self._paint_moving(painter, self._frame)
            elif self.controller.is_blank:
                paint_base(self._canvas(painter, draft=True))
            else:
                painter.drawImage(0, 0, self._render())
            canvas = self._canvas(painter)
            self.tool.paint(canvas)
            self._furniture = paint_furniture(canvas, self.controller.scene)
            paint_credits(canvas, self.credits)
            if self._shows_cross and self.hasFocus():
                x, y = self._centre
                painter.setPen(QPen(QColor(self.appearance.style.theme.text), 1.5))
                painter.drawLines(
                    [QLineF(x - _CROSS_PX, y, x + _CROSS_PX, y), QLineF(x, y - _CROSS_PX, x, y + _CROSS_PX)]
                )

    @property
    def _centre(self) -> Pixel:
        return self.width() / 2, self.height() / 2

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._shows_cross = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        view = replace(self.view, width=self.width(), height=self.height())
        self.view = view.fitted(self._fit, self._fits_exactly) if self._fit else view.settled()
        self._settle.start()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.set_view(self.view.zoomed(ZOOM_STEP ** (event.angleDelta().y() / 120), _pixel(event)), moving=True)
        self.pointed.emit(_pixel(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._shows_cross = False
        self.pointed.emit(None)
        if event.button() == Qt.MouseButton.RightButton:
            if not self.tool.finish(self.view):
                self.menu_wanted.emit(_pixel(event))
        else:
            self._pressed = self._last = _pixel(event)
            self._gesture = "" if event.button() == Qt.MouseButton.LeftButton else "pan"
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = _pixel(event)
        if self._pressed is None:
            self.pointed.emit(pixel)
            if self.tool.hover(self.view, pixel):
                self.update()
            return
        if not self._gesture:
            if (event.position() - QPointF(*self._pressed)).manhattanLength() < QApplication.startDragDistance() / 2:
                return
            self._gesture = "tool" if self.tool.grab(self.view, self._pressed) else "pan"
        if self._gesture == "tool":
            self.tool.drag(self.view, pixel)
            self.update()
        else:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.set_view(self.view.dragged(self._last, pixel), moving=True)
        self._last = pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        self.setCursor(self.tool.cursor)
        if pressed is None:
            return
        if self._gesture == "pan":
            self.redraw()
        elif self._gesture == "tool":
            self.tool.drag(self.view, _pixel(event))
            self.tool.drop(self.view)
        elif any(box.contains(QPointF(*pressed)) for box in self._furniture):
            self.legend_clicked.emit()
        else:
            self.tool.click(self.view, pressed)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.tool.double_click(self.view, _pixel(event))
            self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows move the map under a central cross, where Space is a click and the Menu key a right click."""
        is_fine = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.key() in _ARROWS:
            right, down = _ARROWS[event.key()]
            step_px, self._shows_cross = _FINE_STEP_PX if is_fine else _KEY_STEP_PX, True
            self.set_view(self.view.shifted(right * step_px, down * step_px), moving=True)
            self.tool.hover(self.view, self._centre)
        elif event.key() == Qt.Key.Key_Space:
            # The first press only shows where a click would go.
            if self._shows_cross:
                self.tool.click(self.view, self._centre)
            self._shows_cross = True
        elif event.key() == Qt.Key.Key_Menu or (event.key() == Qt.Key.Key_F10 and is_fine):
            self.menu_wanted.emit(self._centre)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tool.finish(self.view)
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self.tool.erase()
        else:
            super().keyPressEvent(event)
        self.update()
