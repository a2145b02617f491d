"""The manual, read offline in a window of its own."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QTextCursor
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from swathplan_gui.widgets import action, column, row

# The page for each workspace and panel.
TOPICS = {
    "Map": "window.md#the-map",
    "Scenario": "window.md#targets",
    "Schedule": "window.md#time-and-schedule",
    "Timeline": "window.md#time-and-schedule",
    "Access": "glossary.md",
    "Layers": "layers.md",
    "Coverage": "coverage.md",
    "Plan": "planning.md",
    "Pairs": "planning.md#insar-pairs",
    "Tracks": "terrain.md",
    "Eclipses": "orbit-design.md",
    "Contacts": "orbit-design.md",
    "Design": "design.md",
    "Trade": "mission-search.md",
    "Tools": "radar-design.md",
}
_FIRST_PAGES = "tutorial.md", "window.md", "glossary.md"
_PICTURE_PX = 720


def manual_folder() -> Path:
    """The folder of the pages: a checkout's docs, or else the copy that is installed with the wheel."""
    packages = Path(__file__).parents[2]
    own = packages.parent / "docs"
    return own if (own / "window.md").exists() else packages / "swathplan_manual"


def _anchor(heading: str) -> str:
    """The name by which a Markdown link points at a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class _Page(QTextBrowser):
    """Shows Markdown, with its pictures narrowed to fit."""

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        picture = QImage(str(manual_folder() / QUrl(name).path()))
        ratio = self.devicePixelRatioF()
        if picture.width() > _PICTURE_PX * ratio:
            picture = picture.scaledToWidth(round(_PICTURE_PX * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(max(1, picture.width() / _PICTURE_PX))
        return picture


class Manual(QDialog):
    """The list of pages, and the page that is open. `page` is that page's file name."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Swathplan manual")
        self.page = ""
        texts = {each.name: each.read_text(encoding="utf-8") for each in sorted(manual_folder().glob("*.md"))}
        self._texts = {name: texts[name] for name in _FIRST_PAGES} | texts
        self.search = QLineEdit(placeholderText="e.g. layover", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.contents = QListWidget()
        for each in (self.search, self.contents):
            each.setFixedWidth(220)
        self.contents.setAccessibleName("Pages")
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.text = _Page(openLinks=False)
        self.text.setAccessibleName("Page")
        self.text.document().setDocumentMargin(14)
        self.setLayout(row(column(self.search, self.contents), self.text, margin=6, grows=self.text))
        self.resize(QSize(1020, 660).boundedTo(self.screen().availableSize() * 0.92))
        self.addAction(action(self, "Search", self.search.setFocus, keys=QKeySequence.StandardKey.Find))
        self.contents.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._find_next)

    def show_topic(self, link: str) -> None:
        """Open at a link such as "window.md#the-map"."""
        page, _, anchor = link.partition("#")
        self.contents.setCurrentRow(list(self._texts).index(page or self.page))
        self.show()
        self.raise_()
        self.activateWindow()
        self.text.setFocus()
        block = self.text.document().begin()
        while (
            anchor and block.isValid() and not (block.blockFormat().headingLevel() and _anchor(block.text()) == anchor)
        ):
            block = block.next()
        # Coming from the end leaves the heading at the top.
        self.text.moveCursor(QTextCursor.MoveOperation.End)
        self.text.setTextCursor(QTextCursor(block if block.isValid() else self.text.document().begin()))

    def _show_page(self, number: int) -> None:
        self.page = list(self._texts)[number]
        self.text.setMarkdown(self._texts[self.page])

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        elif url.path() in ("", *self._texts):
            self.show_topic(url.toString())

    def _narrow(self, words: str) -> None:
        """List only the pages that hold the words, and show the first place where they stand."""
        holding = [number for number, text in enumerate(self._texts.values()) if words.lower() in text.lower()]
        for number in range(self.contents.count()):
            self.contents.setRowHidden(number, number not in holding)
        if holding and self.contents.currentRow() not in holding:
            self.contents.setCurrentRow(holding[0])
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self.text.find(words)

    def _find_next(self) -> None:
        if not self.text.find(self.search.text()):
            self._narrow(self.search.text())
