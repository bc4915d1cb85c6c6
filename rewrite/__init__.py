"""jetrewrite: rule-based rewriting for jets and variational forms.

The names in `__all__` are the public interface. Every module inside the package is private.
"""

from rewrite.api.notebook import load_ipython_extension
from rewrite.api.problem import Problem, Result, load
from rewrite.api.values import Form, Value
from rewrite.errors import CheckFailed, InputError, JetError, LimitReached, Undecided
from rewrite.limits import Limits

__all__ = [
    "CheckFailed",
    "Form",
    "InputError",
    "JetError",
    "LimitReached",
    "Limits",
    "Problem",
    "Result",
    "Undecided",
    "Value",
    "load",
    "load_ipython_extension",
]
