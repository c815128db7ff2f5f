"""Grade a class: find the hand-ins, run each in a kernel of its own, and write the tables and the report."""

from vislab.course.grading.records import Limits
from vislab.course.grading.run import Summary, grade_class

__all__ = ["Limits", "Summary", "grade_class"]
