"""Judge files, open a campaign, fit and predict, from a script or a notebook. See docs/api.md.

The names in `__all__` are public. Nothing here prints: bad input raises `InputError`, and a doubt about the
input is a Python warning.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from daq.api.campaign import open_campaign, table
    from daq.api.inputs import load_plan, load_setup
    from daq.api.judging import check
    from daq.api.manoeuvring import fit, predict
    from daq.errors import InputError
    from daq.results.result import Result

__all__ = [
    "InputError", "Result", "check", "fit", "load_plan", "load_setup", "open_campaign", "predict", "table",
]  # fmt: skip

# Each is imported when it is first used, since every command imports this package.
_MODULES = {
    "InputError": "daq.errors",
    "Result": "daq.results.result",
    "check": "daq.api.judging",
    "fit": "daq.api.manoeuvring",
    "load_plan": "daq.api.inputs",
    "load_setup": "daq.api.inputs",
    "open_campaign": "daq.api.campaign",
    "predict": "daq.api.manoeuvring",
    "table": "daq.api.campaign",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__() -> list[str]:
        return __all__
