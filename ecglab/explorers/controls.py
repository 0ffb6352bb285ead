"""The kinds of control that a scene can ask for. Each is also a keyword argument of its explorer."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

import ipywidgets as ui
import traitlets

from ecglab.errors import InputError
from ecglab.explorers.sliders import NumberSlider, OptionSlider
from ecglab.validate import as_count, as_number

#: Every control's value as an attribute, with ``start`` and ``seconds`` of the window.
Settings = SimpleNamespace
Options = Mapping[Any, str] | Sequence[Any]
#: What an explorer's own keywords are called, so no control may be.
RESERVED = ("start", "seconds", "record", "mine", "name", "scene", "self")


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
        return NumberSlider(
            min=low, max=high, step=step, description=self.label, readout_format=f".{decimals}f"
        )

    def write(self, widget: Any, value: float, settings: Settings) -> None:
        if value != self.read(widget):
            widget.value = value * self.times

    def read(self, widget: Any) -> float:
        value = min(max(round(widget.value / self.times, 10), self.low), self.high)
        return round(value) if isinstance(self.step, int) else value

    def nearest(self, value: float) -> float:
        """The stop of the slider that is closest to ``value``."""
        stop = self.low + self.step * round((min(max(value, self.low), self.high) - self.low) / self.step)
        return round(stop) if isinstance(self.step, int) else min(round(stop, 10), self.high)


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
        return (OptionSlider if self.slider else ui.Dropdown)(options=[""], description=self.label)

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


@dataclass(frozen=True)
class Several(Control):
    """Any of ``options``, as a tuple in their order. It keeps those that other settings put out of sight."""

    options: Sequence[str]
    offered: Callable[[Settings], Sequence[str]] | None = None  #: the options in sight; by default all

    def accept(self, value: Any, settings: Settings) -> tuple[str, ...]:
        chosen = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        if unknown := [x for x in chosen if x not in self.options]:
            raise InputError(f"{self.name} takes any of {', '.join(self.options)}, not {unknown[0]!r}.")
        return tuple(x for x in self.options if x in chosen)

    def make_widget(self) -> Any:
        return _Switches(self.label, self.options)

    def write(self, widget: Any, value: tuple[str, ...], settings: Settings) -> None:
        widget.value = value
        in_sight = self.offered(settings) if self.offered else self.options
        for option, button in widget.buttons.items():
            button.layout.display = None if option in in_sight else "none"


class _Switches(ui.Box):
    """A row of buttons, with those that are down as its ``value``."""

    value = traitlets.Tuple()

    def __init__(self, label: str, options: Sequence[str]) -> None:
        self.buttons = {option: ui.ToggleButton(description=option) for option in options}
        super().__init__([ui.Label(label), *self.buttons.values()])
        self.add_class("ecglab-switches")
        for button in self.buttons.values():
            button.observe(self._pressed, "value")

    def _pressed(self, change: Any) -> None:
        if change.new != (change.owner.description in self.value):
            self.value = tuple(option for option, button in self.buttons.items() if button.value)

    @traitlets.observe("value")
    def _show(self, _: Any) -> None:
        for option, button in self.buttons.items():
            button.value = option in self.value


@dataclass(frozen=True)
class Pick(Control):
    """The time of something that was clicked, in seconds, or None. Opening another record clears it."""

    def accept(self, value: Any, settings: Settings) -> float | None:
        return None if value is None else round(as_number(value, self.name, 0), 3)

    def make_widget(self) -> Any:
        return ui.Text(description=self.label, placeholder="click one, or type", continuous_update=False)

    def write(self, widget: Any, value: float | None, settings: Settings) -> None:
        widget.value = "" if value is None else f"{value:.10g}"

    def read(self, widget: Any) -> float | None:
        try:
            return float(widget.value.replace(",", ".")) if widget.value.strip() else None
        except ValueError:
            raise InputError(f"Give a time in seconds, or nothing, not {widget.value!r}.") from None


def free_name(name: str, controls: Iterable[Control]) -> str:
    """``name`` for a slider of the student's, with ``mine_`` in front if the explorer uses that name already."""
    taken = {*RESERVED, *(control.name for control in controls)}
    while name in taken:
        name = f"mine_{name}"
    return name
