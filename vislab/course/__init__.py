"""The course around the library: exercises that check themselves, the labs, the book and grading."""

from vislab.course.checking import check
from vislab.course.exercise import Exercise, Mistake, coding_exercise, value_exercise
from vislab.course.feedback import Result, hint, progress

__all__ = ["Exercise", "Mistake", "Result", "check", "coding_exercise", "hint", "progress", "value_exercise"]
