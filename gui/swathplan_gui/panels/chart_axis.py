"""The vertical axis of a plot."""

from typing import Any

import numpy as np
import pyqtgraph as pg

_LABEL_PX = 15


class SparseAxis(pg.AxisItem):  # type: ignore[misc]
    """A vertical axis that labels only as many values as have room."""

    def resizeEvent(self, event: Any = None) -> None:
        """A title that is longer than the axis runs on below it, where there is room."""
        super().resizeEvent(event)
        if self.label is not None:
            self.label.setY(max(self.label.y(), self.label.boundingRect().width() - 4))

    def tickSpacing(self, low: float, high: float, size_px: float) -> Any:
        levels = super().tickSpacing(low, high, size_px)
        if levels and not self.logMode:
            major_step, _ = levels[0]
            apart_px = major_step * size_px / abs(high - low)
            if apart_px < _LABEL_PX:
                factor = next((n for n in (2.5, 5) if n * apart_px >= _LABEL_PX), 10)
                return [(major_step * factor, 0)]
        return levels

    def logTickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        decade_px = self.height() / max(np.ptp(self.range), 1e-9)
        # A value is labelled if its leading digit is one of these.
        if decade_px > 330:
            digits = "123456789"
        elif decade_px > 60:
            digits = "125"
        else:
            digits = "1"
        return [f"{10**each:.6g}" if f"{10**each:.0e}"[0] in digits else "" for each in values]
