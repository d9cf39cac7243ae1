"""What all the pictures share."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, MUTED = "#1f2933", "#616e7c"


def new_figure(width: float, height: float, **panels: Any) -> tuple["Figure", Any]:
    """The figure and its axes, with its size in inches."""
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("drawing needs matplotlib: pip install 'qiskit-gpn[plot]'") from error
    figure, axes = pyplot.subplots(figsize=(width, height), layout="constrained", **panels)
    pyplot.close(figure)  # Or a notebook would show it twice.
    return figure, axes
