"""The colours of the light and the dark theme."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from swathplan.base.charts import PALETTE


@dataclass(frozen=True)
class Theme:
    """The colours of the widgets and the map, each as "#rrggbb".

    Attributes:
        window, base, stripe: The backgrounds of panels, of fields and tables, and of every other row.
        line, edge: Dividing lines, and the borders of fields.
        text, muted, accent: Ordinary text, lesser text, and what is active.
        selection, warn: The backgrounds of what is selected, and of warnings.
        error: The text of errors.
        space: What lies outside the map's rim.
        water, land, coast, border, water_text: The base map, and the names of its lakes and seas.
        night, target: The shade on the night side, and targets and ground stations.
        satellites: Okabe and Ito's palette, whose colours stay apart for colour-blind eyes.
    """

    window: str
    base: str
    stripe: str
    line: str
    edge: str
    text: str
    muted: str
    accent: str
    selection: str
    warn: str
    error: str
    space: str
    water: str
    land: str
    coast: str
    border: str
    water_text: str
    night: str
    target: str
    satellites: tuple[str, ...]

    @property
    def imaged(self) -> str:
        """The colour of ground that is imaged."""
        return self.satellites[0]

    @property
    def gap(self) -> str:
        """The colour of gaps in coverage."""
        return self.satellites[1]

    @property
    def in_reach(self) -> str:
        """The colour of ground that is in the field of regard, but is not imaged."""
        return "#e8c84a"

    @property
    def planned(self) -> str:
        """The colour of the datatakes that the operator has planned."""
        return self.satellites[2]

    @property
    def statuses(self) -> dict[str, str]:
        """The colour of each status of an access. One that is only possible has none."""
        return {
            **{"acquired": "#9a4fd0", "planned": self.planned, "likely": "#d9a400"},
            **dict.fromkeys(("not acquired", "not planned"), self.error),
        }

    def satellite(self, number: int) -> str:
        """The colour of the satellite or series with this index. The colours repeat when they run out."""
        return self.satellites[number % len(self.satellites)]


THEMES = {
    "light": Theme(
        window="#f3f4f6",
        base="#ffffff",
        stripe="#f7f8fa",
        line="#d3d8de",
        edge="#b6bec7",
        text="#1d2730",
        muted="#5d6975",
        accent="#1467a8",
        selection="#d3e6f6",
        warn="#fdf3d7",
        error="#b3261e",
        space="#e9ecef",
        water="#cfe0ec",
        land="#f7f5ef",
        coast="#94adbe",
        border="#aaa39a",
        water_text="#3f6b8a",
        night="#10286b",
        target="#16222c",
        satellites=PALETTE,
    ),
    "dark": Theme(
        window="#23282e",
        base="#1a1e23",
        stripe="#1f242a",
        line="#3b434c",
        edge="#56606b",
        text="#e4e8ec",
        muted="#9ba7b3",
        accent="#62b0ee",
        selection="#28496a",
        warn="#453b1c",
        error="#ff9a90",
        space="#0c0f13",
        water="#13212e",
        land="#2f363d",
        coast="#55697a",
        border="#6c737b",
        water_text="#84aecd",
        night="#000000",
        target="#f4f6f8",
        satellites=("#56b4e9", "#f0803c", "#1fc798", "#e08fbd", "#f0b429", "#c8c8c8", "#f0e442", "#5c85ff"),
    ),
}


def tint(colour: str, alpha: float) -> QColor:
    """Make a translucent colour. `alpha` is the opacity, and counts as 1 if it is more."""
    tinted = QColor(colour)
    tinted.setAlphaF(min(alpha, 1.0))
    return tinted


def apply_theme(theme: Theme) -> None:
    """Colour all the application's widgets. A label's `role` may be heading, muted, caution, error or card."""
    application = QApplication.instance()
    role = QPalette.ColorRole
    assert isinstance(application, QApplication)
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (theme.base, (role.Base, role.ToolTipBase)),
        (theme.stripe, (role.AlternateBase,)),
        (theme.selection, (role.Highlight,)),
        (theme.accent, (role.Link, role.Accent)),
        (theme.muted, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.muted, 0.6))
    application.setPalette(palette)
    application.setStyleSheet(f"""
        QToolBar {{ border: none; border-bottom: 1px solid {theme.line}; padding: 2px; spacing: 1px; }}
        QToolBar#workspaces {{ border: none; padding: 0; spacing: 4px; }}
        QToolBar#workspaces QToolButton {{ padding: 1px 6px; }}
        QStatusBar QToolButton {{ padding: 1px; }}
        QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
        QToolButton:hover {{ border-color: {theme.line}; background: {theme.base}; }}
        QToolButton:focus {{ border-color: {theme.accent}; }}
        QToolButton:checked, QToolButton:pressed {{ background: {theme.selection}; }}
        QToolButton::menu-indicator {{ image: none; }}
        QAbstractItemView {{ border: 1px solid {theme.line}; }}
        QHeaderView {{ border: none; }}
        QHeaderView::section {{
            background: {theme.window}; padding: 2px 4px; border: solid {theme.line}; border-width: 0 1px 1px 0;
        }}
        QAbstractItemView::indicator:unchecked, QCheckBox::indicator:unchecked {{
            width: 12px; height: 12px; border: 1px solid {theme.muted}; border-radius: 2px; background: {theme.base};
        }}
        QLineEdit {{ border: 1px solid {theme.edge}; border-radius: 3px; padding: 2px; }}
        QLineEdit:focus {{ border-color: {theme.accent}; }}
        QFileDialog QToolButton {{ background: #d3d8de; }}
        QToolTip {{ color: {theme.text}; background: {theme.base}; border: 1px solid {theme.line}; padding: 3px; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QStatusBar::item {{ border: none; }}
        QSlider::groove:horizontal {{ height: 4px; border-radius: 2px; background: {theme.line}; }}
        QSlider::handle:horizontal {{ width: 12px; margin: -4px 0; border-radius: 6px; background: {theme.accent}; }}
        QSlider::handle:horizontal:focus {{ border: 2px solid {theme.text}; }}
        QSlider::handle:horizontal:disabled {{ background: {theme.line}; }}
        QLabel[role=heading] {{ font-weight: bold; }}
        QLabel[role=muted] {{ color: {theme.muted}; }}
        QLabel[role=error] {{ color: {theme.error}; }}
        QLabel[role=caution] {{ background: {theme.warn}; border-radius: 4px; padding: 4px 6px; }}
        QLabel[role=card] {{
            background: {theme.base}; border: 1px solid {theme.line}; border-radius: 4px; padding: 6px;
        }}
    """)
