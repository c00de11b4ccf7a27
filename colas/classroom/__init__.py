"""Sets assignments and exams, runs submissions and writes marks. It needs the extra `grade`."""

from colas.classroom.batch import grade_folder
from colas.classroom.kernel import Limits
from colas.errors import GradingError

__all__ = ["GradingError", "Limits", "grade_folder"]
