"""The calculator page's logic: texts in, and a solved queue out."""

from colas.calculator.answer import Answer
from colas.calculator.form import FormError
from colas.calculator.page import form_for_page, reply
from colas.calculator.solving import calculate

__all__ = ["Answer", "FormError", "calculate", "form_for_page", "reply"]
