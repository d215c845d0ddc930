"""Pictures of a run, as `binodal plot DIR` draws them."""

from .fields import FieldView
from .overview import Overview, plot
from .series import plain_log_axes

__all__ = ["FieldView", "Overview", "plain_log_axes", "plot"]
