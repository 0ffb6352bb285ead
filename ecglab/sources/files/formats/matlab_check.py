"""A walk through a MATLAB v5 file before SciPy reads it.

SciPy trusts the sizes and type codes that it finds, so one damaged byte can exhaust the memory or crash the
kernel, and a small compressed file can unpack to gigabytes.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from ecglab.sources.files.limits import check_unpacked

_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION = 1, 2, 3, 4, 5, 16
_COMPLEX = 0x800


def check_v5(path: Path) -> None:
    """Raise an error unless every element is sound, and all of them unpack to less than the limit."""
    data = memoryview(path.read_bytes())
    order = "<" if data[126:128] == b"IM" else ">"
    total = 0
    for kind, content in _elements(data[128:], order, aligned=False):
        if kind == _COMPRESSED:
            size = 8 + struct.unpack(order + "II", zlib.decompressobj().decompress(content[:4096], 8))[1]
            check_unpacked(total := total + size, path)
            ((kind, content),) = _elements(memoryview(zlib.decompressobj().decompress(content, size)), order)
        _require(kind == _MATRIX)
        _check_matrix(content, order)


def _elements(data: memoryview, order: str, aligned: bool = True) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # up to four bytes share the eight of their tag
            _require(kind >> 16 <= 4)
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            _require(at + 8 + size <= len(data))
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (-size % 8 if aligned else 0)


def _check_matrix(content: memoryview, order: str) -> None:
    if not content:
        return
    parts = list(_elements(content, order))
    plain = [part for kind, part in parts if kind != _MATRIX]
    inner = [part for kind, part in parts if kind == _MATRIX]
    _require(all(kind in _PLAIN_TYPES for kind, _ in parts[: len(plain)]) and len(plain[0]) == 8)
    flags = struct.unpack_from(order + "I", plain[0])[0]
    matlab_class, is_complex = flags & 0xFF, bool(flags & _COMPLEX)
    if matlab_class < _FUNCTION:
        count = math.prod(struct.unpack(f"{order}{len(plain[1]) // 4}I", plain[1]))
        expected = {_CELL: 3, _STRUCT: 5, _OBJECT: 6, _CHAR: 4, _SPARSE: 6 + is_complex}
        _require(len(plain) == expected.get(matlab_class, 4 + is_complex))
        _require(matlab_class == _SPARSE or count <= len(content))
        fields = int(matlab_class == _CELL)
        if matlab_class in (_STRUCT, _OBJECT):
            fields = len(plain[-1]) // struct.unpack(order + "I", plain[-2])[0]
        _require(len(inner) == count * fields)
    else:
        _require(len(inner) == 1)
    for part in inner:
        _check_matrix(part, order)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("an element of the MAT-file is malformed")
