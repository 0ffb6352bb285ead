"""The kinds of control that a scene can ask for. Each is also a keyword argument of its explorer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

import ipywidgets as ui

from ecglab.errors import InputError
from ecglab.validate import as_count, as_number

#: Every control's value as an attribute, with ``start`` and ``seconds`` of the window.
Settings = SimpleNamespace
Options = Mapping[Any, str] | Sequence[Any]


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    default: Any  #: the published value, to which Reset returns
    _: KW_ONLY
    #: Show it only while other settings have one of these values, as in ``{"method": ("bands",)}``.
    when: Mapping[str, tuple[Any, ...]] | None = None

    def is_shown(self, settings: Settings) -> bool:
        return all(getattr(settings, name) in values for name, values in (self.when or {}).items())

    def accept(self, value: Any, settings: Settings) -> Any:
        """The value as it is stored, or an ``InputError``."""
        raise NotImplementedError

    def settle(self, value: Any, settings: Settings) -> Any:
        """The value that it keeps after other settings have changed."""
        return value

    def make_widget(self) -> Any:
        raise NotImplementedError

    def write(self, widget: Any, value: Any, settings: Settings) -> None:
        widget.value = value

    def read(self, widget: Any) -> Any:
        return widget.value


@dataclass(frozen=True)
class Slider(Control):
    """A number. It is whole if ``step`` is an int. ``times=1000`` shows a setting in seconds as milliseconds."""

    low: float
    high: float
    step: float
    times: float = 1

    def accept(self, value: Any, settings: Settings) -> float:
        if isinstance(self.step, int):
            return as_count(value, self.name, int(self.low), self.high)
        return as_number(value, self.name, self.low, self.high)

    def make_widget(self) -> Any:
        low, high, step = (round(x * self.times, 10) for x in (self.low, self.high, self.step))
        decimals = max(0, -int(Decimal(str(step)).normalize().as_tuple().exponent))
        return ui.FloatSlider(
            min=low, max=high, step=step, description=self.label, readout_format=f".{decimals}f"
        )

    def write(self, widget: Any, value: float, settings: Settings) -> None:
        if value != self.read(widget):
            widget.value = value * self.times

    def read(self, widget: Any) -> float:
        value = min(max(round(widget.value / self.times, 10), self.low), self.high)
        return round(value) if isinstance(self.step, int) else value


@dataclass(frozen=True)
class Choice(Control):
    """One of ``options``: values, a dict from value to label, or a function of the settings that gives either."""

    options: Options | Callable[[Settings], Options]
    slider: bool = False  #: a slider in place of a menu
    mode: bool = False  #: it chooses what the explorer is about, so Reset leaves it
    #: The other settings that a value given in code implies, as ``wavelet="sym8"`` does its family.
    implies: Callable[[Any], dict[str, Any]] | None = None

    def labels(self, settings: Settings) -> dict[Any, str]:
        options = self.options(settings) if callable(self.options) else self.options
        return dict(options) if isinstance(options, Mapping) else {value: str(value) for value in options}

    def accept(self, value: Any, settings: Settings) -> Any:
        values = list(self.labels(settings))
        if value not in values:
            raise InputError(f"{self.name} must be one of {', '.join(map(repr, values))}, not {value!r}.")
        return values[values.index(value)]

    def settle(self, value: Any, settings: Settings) -> Any:
        values = list(self.labels(settings))
        return next(x for x in (value, self.default, values[0]) if x in values)

    def make_widget(self) -> Any:
        return (ui.SelectionSlider if self.slider else ui.Dropdown)(options=[""], description=self.label)

    def write(self, widget: Any, value: Any, settings: Settings) -> None:
        options = tuple((label, x) for x, label in self.labels(settings).items())
        if widget.options != options:
            widget.options = options
        widget.value = value


@dataclass(frozen=True)
class Toggle(Control):
    """On or off."""

    def accept(self, value: Any, settings: Settings) -> bool:
        if value not in (True, False):
            raise InputError(f"{self.name} must be True or False, not {value!r}.")
        return bool(value)

    def make_widget(self) -> Any:
        return ui.Checkbox(description=self.label, indent=False)
