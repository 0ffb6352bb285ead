"""Which channel of a file is the ECG: the one asked for, else by its name, else by its looks."""

import re
from collections.abc import Sequence

import numpy as np

from ecglab.errors import FormatError, InputError
from ecglab.recording import Samples
from ecglab.sampling import bridge_gaps
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.units import words

_ECG = re.compile(
    r"e[ck]g|экг|心[电電]|ele[ck]tro[ck]ardio|\b(lead|deriva\w+|ableitung|einthoven)\b"
    r"|^(ml ?|d)?i{1,3}$|^m?(v|cl) ?[1-9]$|^av[rlf]$|^v$"
)
_OTHER = re.compile(
    r"rate|quality|status|marker|event|trigger|annot|resp|breath|atmung|pleth|pressure|temp(?!s|o)|accel|gyro|other|digital"
    r"|batter|puls|freq|frecuen|peak"
    r"|\b(hr|bpm|rri?|r r|ibi|off|lo|ppg|bvp|spo2?|a?bp|art|eda|gsr|e[emo]g|xyz|acc[xyz]?)(\b|\d)"
)
#: Noise and slow signals score under this in ``likeness``; an ECG scores from about 2 to 8.
CONVINCING = 1.0


def names_other(name: str) -> bool:
    """Whether a channel's name says that it is something else, such as ``Resp`` or ``ECG rate``."""
    return bool(_OTHER.search(words(name)))


def names_ecg(name: str) -> bool:
    """Whether a channel's name says that it is an ECG."""
    return bool(_ECG.search(words(name))) and not names_other(name)


def find_lead(channels: Sequence[Channel], lead: str | int) -> Channel:
    """The channel with this name, in any case, or at this position among the signals, from 0."""
    signals = [channel for channel in channels if not channel.auxiliary] or channels
    if isinstance(lead, str):
        wanted = words(lead)
        for matches in (
            [c for c in channels if c.name == lead],
            [c for c in channels if wanted in (words(c.name), words(f"{c.name} {c.unit}"))],
            [] if wanted.isdecimal() else [c for c in channels if wanted in words(c.name).split()],
        ):
            if matches:
                return matches[0]
        lead = int(lead) if lead.isdecimal() else lead
    if isinstance(lead, int | np.integer) and not isinstance(lead, bool) and 0 <= lead < len(signals):
        return signals[lead]
    raise InputError(f"it has no lead {lead!r}; its leads are {_listed(signals)}")


def choose_lead(channels: Sequence[Channel], fs: float | None) -> tuple[Channel, list[str]]:
    """The channel most likely to be an ECG, and a note that says why if there was a choice."""
    signals = [channel for channel in channels if not channel.auxiliary]
    if not signals:
        raise FormatError("it holds no signal, only counters, clocks or values that hardly change")
    named = [channel for channel in signals if names_ecg(channel.name)]
    if named:
        best, reason = named[0], "for its name"
    else:
        candidates = [channel for channel in signals if not names_other(channel.name)] or signals
        scores = [_likeness_of(channel, channel.fs or fs or 250.0) for channel in candidates]
        # Leads of one heart score alike, and of those the first is the one that people expect.
        best = next(c for c, score in zip(candidates, scores, strict=True) if score >= 0.65 * max(scores))
        reason = "because it looks most like an ECG"
        if max(scores) < CONVINCING and names_other(best.name):
            raise FormatError(f"it seems to hold no ECG; choose with lead= from {_listed(signals)}")
        if max(scores) < CONVINCING and len(signals) > 1:
            reason = "although no channel looks much like an ECG"
    others = [channel for channel in signals if channel is not best]
    return best, [f"Chose {best.name!r} {reason}; lead= can pick {_listed(others)}."] if others else []


def likeness(signal: Samples, fs: float) -> float:
    """How much a signal looks like an ECG: in most 2 s windows, a brief burst at the pitch of a QRS."""
    step = max(1, int(fs / 200))
    signal = bridge_gaps(signal[: len(signal) // step * step]).reshape(-1, step).mean(axis=1)
    fs /= step
    width = min(len(signal), round(2 * fs))
    if width < 16 or not np.ptp(signal):
        return 0.0
    signal = (signal - signal.mean()) / np.ptp(signal)

    def smooth(x: Samples, seconds: float) -> Samples:
        n = max(1, round(seconds * fs))
        return np.convolve(np.pad(x, (n // 2, (n - 1) // 2), mode="edge"), np.ones(n) / n, mode="valid")

    def windows(x: Samples) -> Samples:
        return x[: len(x) // width * width].reshape(-1, width)

    calm = smooth(smooth(signal, 1 / 50), 1 / 60)  # without mains hum
    qrs, rest = calm - smooth(calm, 0.08), calm - smooth(calm, 0.8)
    envelope = windows(smooth(np.abs(qrs), 0.06))
    tops = envelope.max(axis=1)
    burst = np.median(tops / (envelope.mean(axis=1) + 1e-9))
    steady = np.percentile(tops, 20) / (np.median(tops) + 1e-9)  # the bursts of a muscle come and go
    share = np.median(windows(qrs).var(axis=1) / (windows(rest).var(axis=1) + 1e-18))
    moving = np.mean(np.diff(signal) != 0)  # a heart-rate channel also jumps at each beat, then holds still
    return float(max(burst - 2, 0) * min(share / 0.1, 1) * min(steady / 0.6, 1) * min(moving / 0.3, 1) ** 2)


def _likeness_of(channel: Channel, fs: float) -> float:
    """The better of two 20 s excerpts, since electrodes often settle at the start."""
    fs = fs if 0 < fs < 100_000 else 100_000
    length = min(channel.length, max(1, round(20 * fs)))
    starts = {0, (channel.length - length) // 2}
    return float(np.nan_to_num([likeness(channel.read(at, at + length), fs) for at in starts]).max())


def _listed(channels: Sequence[Channel]) -> str:
    return ", ".join(repr(channel.name) for channel in channels[:32]) + (" and more" * (len(channels) > 32))
