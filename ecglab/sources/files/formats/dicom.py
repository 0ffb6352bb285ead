"""DICOM waveforms, as hospital ECG machines write them.

Most of such a file is about the patient and the staff. That is read only to keep it out of the names of the
channels, which are the one text that is taken.
"""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from ecglab.errors import FormatError
from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.limits import check_channels, check_inflated, check_size, damaged, silenced
from ecglab.sources.files.privacy import personal_words, without
from ecglab.sources.files.probe import Probe

_DEFLATED = b"1.2.840.10008.1.2.1.99"  #: the transfer syntax in which all but the start is compressed
_GROUPS = (b"\x02\x00", b"\x08\x00")  #: with which a file starts if it lacks the usual preamble
_TYPES = {"SB": "i1", "UB": "u1", "SS": "i2", "US": "u2", "SL": "i4", "UL": "u4", "SV": "i8", "UV": "u8"}
_PERSONAL = ("PatientID", "PatientBirthDate", "AccessionNumber", "InstitutionName", "DeviceSerialNumber")


def recognises(file: Probe) -> bool:
    return file.head[128:132] == b"DICM" or (file.ending in (".dcm", ".dicom") and file.head[:2] in _GROUPS)


def read(file: Probe) -> Contents:
    check_size(file.size)
    with silenced("pydicom"), damaged("a DICOM file"):
        dataset = _dataset(file)
        if not (groups := list(dataset.get("WaveformSequence") or ())):
            raise FormatError(
                "it holds no DICOM waveform: it is an image or a report, or is cut short; "
                "export the ECG as a waveform"
            )
        check_channels(sum(len(group.ChannelDefinitionSequence) for group in groups))
        names = [str(element.value) for element in dataset if element.VR == "PN"]
        personal = personal_words([*names, *(str(dataset.get(key, "")) for key in _PERSONAL)])
        order = "<" if dataset.original_encoding[1] else ">"
        # Beside the recording there is often one averaged beat of each lead. The longest group comes first.
        groups.sort(key=lambda group: -group.NumberOfWaveformSamples / float(group.SamplingFrequency))
        channels: list[Channel] = []
        for number, group in enumerate(groups, start=1):
            channels += _channels(group, order, personal, number, {channel.name for channel in channels})
        statements = len(dataset.get("WaveformAnnotationSequence") or ())
    notes = [f"The machine's own measurements and statements were not read: {statements:,}."] * bool(
        statements
    )
    return Contents("DICOM", channels, tuple(notes))


def _dataset(file: Probe) -> Any:
    import pydicom

    content = file.path.read_bytes()  # in memory, a length that lies cannot claim more than there is
    if _DEFLATED in file.head:  # pydicom would unpack it without a limit
        stream = io.BytesIO(content)
        pydicom.filereader.read_preamble(stream, force=True)
        pydicom.filereader.read_dataset(stream, False, True, stop_when=lambda tag, *_: tag.group != 2)
        check_inflated(stream.read(), file.path, raw=True)
    return pydicom.dcmread(io.BytesIO(content), force=True, stop_before_pixels=True)


def _channels(
    group: Any, order: str, personal: frozenset[str], number: int, taken: set[str]
) -> Iterator[Channel]:
    """The channels of one multiplex group, which share a rate and are stored sample by sample."""
    if group.WaveformSampleInterpretation not in _TYPES:
        raise FormatError("its waveform is coded as telephone sound, which no ECG is")
    kind = np.dtype(order + _TYPES[group.WaveformSampleInterpretation])
    count, length = group.NumberOfWaveformChannels, group.NumberOfWaveformSamples
    if 8 * kind.itemsize != group.WaveformBitsAllocated or count != len(group.ChannelDefinitionSequence):
        raise ValueError("the description contradicts itself")
    counts = np.frombuffer(group.WaveformData, kind, count * length).reshape(length, count)
    padding = np.frombuffer(group.get("WaveformPaddingValue") or b"", kind)[:1]
    is_derived = group.get("WaveformOriginality") == "DERIVED"
    for i, definition in enumerate(group.ChannelDefinitionSequence):
        label = _code(definition, "ChannelSourceSequence", "CodeMeaning") or definition.get("ChannelLabel")
        name = without(str(label or ""), personal) or f"channel {i + 1}"
        if name in taken:
            name += f" ({'derived, ' * is_derived}group {number})"
        sensitivity = float(definition.get("ChannelSensitivity") or 0)
        unit = without(_code(definition, "ChannelSensitivityUnitsSequence", "CodeValue"), personal, 20)
        scale = (sensitivity or 1) * float(definition.get("ChannelSensitivityCorrectionFactor") or 1)
        baseline = float(definition.get("ChannelBaseline") or 0)

        def read_part(
            first: int, stop: int, i: int = i, scale: float = scale, zero: float = baseline
        ) -> Samples:
            part = counts[first:stop, i]
            return np.where(np.isin(part, padding), np.nan, part * scale + zero)

        yield Channel(name, unit if sensitivity else "", float(group.SamplingFrequency), length, read_part)


def _code(definition: Any, sequence: str, field: str) -> str:
    return next((str(item.get(field) or "") for item in definition.get(sequence) or ()), "")
