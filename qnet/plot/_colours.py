"""The colour of each thing that a channel does, which is the same in every plot."""

from typing import Final

COLOURS: Final = {
    "busy": "#5b9bd5",
    "changeover": "#c39bd9",
    "wrap_up": "#7cc9a0",
    "held": "#bfdcf5",
    "repair": "#ee8a5c",
    "blocked": "#fdc757",
    "stopped": "#8f1d2c",
}
