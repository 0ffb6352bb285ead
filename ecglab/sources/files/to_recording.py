"""From the contents of a file to a ``Recording``: one lead, its rate, its unit, and the part asked for."""

import numpy as np

from ecglab.errors import FormatError, InputError, MissingRateError
from ecglab.recording import Recording, sample_span
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.leads import choose_lead, find_lead
from ecglab.sources.files.limits import check_length
from ecglab.sources.files.units import millivolts_per


def assemble(
    contents: Contents,
    name: str,
    lead: str | int | None,
    fs: float | None,
    start: float | None,
    stop: float | None,
) -> Recording:
    """Read one channel from ``start`` to ``stop``, and note all that was decided on the way."""
    if lead is None:
        channel, choice = choose_lead(contents.channels, fs)
    else:
        channel, choice = find_lead(contents.channels, lead), []
    if channel.length < 2:
        raise FormatError("it holds fewer than two samples")
    rate = _rate(channel, fs, contents.rate_tolerance)
    first, end = sample_span(start, stop, rate, channel.length)
    check_length(end - first)
    signal = channel.read(first, end)
    factor = millivolts_per(channel.unit)
    if factor is None:
        what = f"The unit is {channel.unit!r}" if channel.unit else "The unit is unknown"
        conversion = [f"{what}, so the values are kept as they are, not converted to mV."]
    else:
        conversion = [f"Converted from {channel.unit} to mV."] if factor != 1 else []
        signal *= factor
    signal[np.isinf(signal)] = np.nan
    marks = contents.annotations(channel)
    return Recording(
        signal,
        rate,
        unit="mV" if factor else channel.unit or "a.u.",
        lead=channel.name,
        name=name,
        annotations=None if marks is None else marks.between(first, end),
        format=contents.format,
        notes=(*choice, *conversion, *channel.notes, *contents.notes),
        offset=first / rate,
    )


def _rate(channel: Channel, given: float | None, tolerance: float) -> float:
    if channel.fs is None:
        if given is None:
            raise MissingRateError("it does not tell its sampling rate; give fs in Hz, as in fs=360")
        return given
    if not 1e-6 < channel.fs < 1e9:
        raise FormatError(f"it gives an impossible sampling rate, {channel.fs:g} Hz")
    if given is not None and abs(given / channel.fs - 1) > tolerance:
        raise InputError(f"fs={given:g} contradicts its own rate of {channel.fs:.6g} Hz; leave fs out")
    return given or float(channel.fs)
