"""R detectors. Each module is one method: a few step functions, and ``run``, which chains them."""

import inspect
from importlib import import_module
from types import ModuleType
from typing import Any

from numpy.typing import ArrayLike

from ecglab.detectors.trace import Trace
from ecglab.recording import Indices
from ecglab.validate import as_choice

METHODS = ("adaptive", "baseline", "bands", "pan_tompkins", "modulus_maxima", "difference")
__all__ = ["METHODS", "Trace", "detect", "run"]


def detect(signal: ArrayLike, fs: float, method: str = "adaptive", **settings: Any) -> Indices:
    """The sample index of each R peak.

    ``method`` is one of ``METHODS``; ``settings`` go to that method's ``run``.
    """
    module = _module(method, settings)
    if hasattr(module, "detect"):  # a quicker way, which keeps no stages
        return module.detect(signal, fs, **settings)
    return module.run(signal, fs, **settings).peaks


def run(signal: ArrayLike, fs: float, method: str = "adaptive", **settings: Any) -> Trace:
    """Like ``detect``, but keep every stage for plotting."""
    return _module(method, settings).run(signal, fs, **settings)


def _module(method: str, settings: dict[str, Any]) -> ModuleType:
    module = __getattr__(as_choice(method, "method", METHODS))
    known = list(inspect.signature(module.run).parameters)[2:] if settings else []
    for name in settings:
        as_choice(name, f"setting of {method}", known)
    return module


def __getattr__(name: str) -> ModuleType:
    if name in METHODS:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
