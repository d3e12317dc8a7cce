"""What the config's `figures` section sets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    width: float = 6.3  # inches
    font_size: float = 9
    font: str = "serif"
    dpi: int = 200
