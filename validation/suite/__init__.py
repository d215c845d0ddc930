"""What a check is written with. See validation/README.md."""

from .jobs import Job
from .study import Study
from .table import absolute, at_least, at_most, between, relative

__all__ = ["Job", "Study", "absolute", "at_least", "at_most", "between", "relative"]
