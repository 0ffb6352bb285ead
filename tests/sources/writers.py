"""Files in the binary formats, made of any signal."""

import io
import struct
import zlib

import numpy as np
import pydicom
from bioread import headers
from pydicom.dataset import Dataset, FileMetaDataset


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def code(value, meaning):
    item = Dataset()
    item.CodeValue, item.CodingSchemeDesignator, item.CodeMeaning = value, "99TEST", meaning
    return [item]


def multiplex(leads, fs, order="<", originality="ORIGINAL"):
    """``leads`` are in mV, and are stored in steps of 2 x 0.5 µV from a baseline of 100 µV. NaN is padding."""
    group = Dataset()
    counts = np.nan_to_num(np.rint(np.column_stack(list(leads.values())) * 1000 - 100), nan=-32768)
    group.NumberOfWaveformSamples, group.NumberOfWaveformChannels = counts.shape
    group.SamplingFrequency, group.WaveformOriginality = fs, originality
    group.WaveformBitsAllocated, group.WaveformSampleInterpretation = 16, "SS"
    group.add_new("WaveformPaddingValue", "OW", struct.pack(order + "h", -32768))
    group.add_new("WaveformData", "OW", counts.astype(order + "i2").tobytes())
    group.ChannelDefinitionSequence = [Dataset() for _ in leads]
    for name, channel in zip(leads, group.ChannelDefinitionSequence, strict=True):
        channel.ChannelSourceSequence = code("1", name)
        channel.ChannelSensitivityUnitsSequence = code("uV", "microvolt")
        channel.ChannelSensitivity, channel.ChannelSensitivityCorrectionFactor = 2, 0.5
        channel.ChannelBaseline = 100
    return group


def dicom(groups, syntax=pydicom.uid.ExplicitVRLittleEndian, **fields):
    dataset = Dataset()
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = syntax
    dataset.SOPClassUID, dataset.SOPInstanceUID = pydicom.uid.GeneralECGWaveformStorage, "1.2.3"
    dataset.PatientName, dataset.PatientBirthDate, dataset.PatientID = "Lovelace^Ada", "18151210", "AL4711"
    dataset.ReferringPhysicianName, dataset.WaveformSequence = "Babbage^Charles", groups
    dataset.update(fields)
    return written(lambda file: dataset.save_as(file, enforce_file_format=True))


def acq(channels, milliseconds, compressed=False, order="<", claimed=None):
    """An AcqKnowledge 3.8 file. A channel is a name, a unit, a divider of the rate, and floats or 16-bit counts,
    of which one is 0.001 from an offset of 0.25."""

    def header(kind, length=None, **fields):
        content = kind.for_revision(41, order)._struct_class(**fields)
        if length:
            setattr(content, length, len(bytes(content)))
        return bytes(content)

    settings = {"nChannels": len(channels), "dSampleTime": milliseconds, "bCompressed": compressed}
    parts = [header(headers.GraphHeader, "lExtItemHeaderLen", lVersion=41, **settings)]
    for name, unit, divider, values in channels:
        texts = {"szCommentText": name.encode(), "szUnitsText": unit.encode(), "nVarSampleDivider": divider}
        scale = {"dAmplScale": 0.001, "dAmplOffset": 0.25, "lBufLength": claimed or len(values)}
        parts.append(header(headers.ChannelHeader, "lChanHeaderLen", **texts, **scale))
    parts.append(header(headers.ForeignHeader, "nLength"))
    parts += [struct.pack(order + "hh", x.itemsize, 1 + (x.dtype.kind == "i")) for *_, x in channels]
    for tick in range(0 if compressed else max(divider * len(x) for *_, divider, x in channels)):
        due = [x[tick // divider :][:1] for *_, divider, x in channels if tick % divider == 0]
        parts += [x.astype(x.dtype.newbyteorder(order)).tobytes() for x in due]
    journal = b"Subject: Ada Lovelace".ljust(100)
    parts += [bytes(8), b"\x44\x33\x22\x11" + struct.pack(order + "hi", 0, len(journal)), journal, bytes(38)]
    for *_, values in channels if compressed else ():
        packed = zlib.compress(values.tobytes())
        parts += [header(headers.ChannelCompressionHeader, lCompressedLen=len(packed)), packed]
    return b"".join(parts)


def hrm(rows, interval=238, more=()):
    """The lines of a Polar file."""
    settings = ["[Params]", "Version=106", "SMode=000000000", f"Interval={interval}", "Weight=61", ""]
    laps = ["[Note]", "Ada Lovelace", "", "[IntTimes]", "00:04:02.5\t70\t60\t74\t90", *["0\t0\t0\t0\t0"] * 4]
    return [*settings, *laps, "", "[HRZones]", *map(str, range(900, 300, -60)), "", *more, "[HRData]", *rows]


def physiozoo(fs, channels, rows):
    """The lines of a PhysioZoo file. A channel is a type, a name, a unit, and yes or no."""
    lines = ["---", "Mammal:            human", f"Fs:                {fs}", "Integration_level: electrogram"]
    lines += ["", "Channels:"]
    for kind, name, unit, enable in channels:
        lines += ["", f"    - type:   {kind}", f"      name:   {name}", f"      unit:   {unit}"]
        lines += [f"      enable: {enable}"]
    return [*lines, "", "---", "", *rows]
