"""WAV, as a sound card records an ECG. Its tags, which may name a person, are never read."""

import io
import struct

import numpy as np

from ecglab.errors import FormatError
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.limits import check_channels, check_size, damaged
from ecglab.sources.files.probe import Probe

_PLAIN_CODINGS = (1, 3, 0xFFFE)  #: integers, floats, and either of these with a longer description


def recognises(file: Probe) -> bool:
    return file.head[:4] in (b"RIFF", b"RIFX", b"RF64") and file.head[8:12] == b"WAVE"


def read(file: Probe) -> Contents:
    from scipy.io import wavfile

    check_size(file.size)
    with damaged("a WAV file"):
        sound, notes = _sound_alone(file)
        fs, samples = wavfile.read(io.BytesIO(sound))
    signals = np.atleast_2d(samples.T)
    check_channels(len(signals))
    names = ("left", "right") if len(signals) == 2 else [f"channel {i + 1}" for i in range(len(signals))]
    channels = [Channel.of(values, name, "", float(fs)) for name, values in zip(names, signals, strict=True)]
    return Contents("WAV", channels, notes)


def _sound_alone(file: Probe) -> tuple[bytes, tuple[str, ...]]:
    """The description and the samples as a WAV file of their own, with sizes that are true.

    A recorder that was stopped short leaves sizes of 0 or of gigabytes, and SciPy believes them.
    """
    order = ">" if file.head.startswith(b"RIFX") else "<"
    chunk, description = struct.Struct(order + "4sI"), b""
    with file.path.open("rb") as stream:
        stream.seek(12)
        name, size = chunk.unpack(stream.read(8))
        while name != b"data":
            if not name.strip(b"\0"):
                raise ValueError("a chunk has no name")
            content = stream.read(min(size + size % 2, file.size))
            description = content if name == b"fmt " else description
            name, size = chunk.unpack(stream.read(8))
        if file.head.startswith(b"RF64"):  # which keeps its sizes at the start, in 64 bits
            size = int.from_bytes(file.head[28:36], "little")
        samples = stream.read(min(size or file.size, file.size))
    coding, *_, frame = struct.unpack(order + "HHIIH", description[:14])
    if coding not in _PLAIN_CODINGS:
        raise FormatError("its sound is compressed; export it as WAV with PCM or float samples")
    notes: tuple[str, ...] = ()
    if len(samples) != size:
        notes = (
            f"The file is cut short or was never closed: all its {len(samples) // frame:,} samples were read.",
        )
    length = len(samples) // frame * frame
    start = b"WAVE" + chunk.pack(b"fmt ", len(description)) + description + chunk.pack(b"data", length)
    whole = chunk.pack(b"RIFX" if order == ">" else b"RIFF", len(start) + length)
    return b"".join([whole, start, memoryview(samples)[:length]]), notes
