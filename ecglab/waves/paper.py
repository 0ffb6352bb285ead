"""The results that the modulus-maxima paper prints, to compare with and to audit.

It reports no false detection in any record, so Se 98.0% and P+ 100%. It says that it used 30,000 samples of
each record, but its counts are those of the annotations, of any kind, in the first 60,000.
"""

from typing import NamedTuple

STATED_SAMPLES = 30_000
COUNTED_SAMPLES = 60_000


class PaperRow(NamedTuple):
    """One record, as printed. The intervals are means in milliseconds."""

    record: str  #: as ``ecglab.load`` takes it
    lead: int  #: 0 is the first channel
    beats: int  #: what the paper calls beats
    found: int  #: its true positives
    p: int
    qrs: int
    t: int
    st: int
    rr: int
    qt: int
    pr: int


TABLE = (
    PaperRow("mitdb/101", 0, 201, 196, 128, 95, 188, 150, 842, 432, 160),
    PaperRow("mitdb/103", 0, 198, 196, 141, 100, 189, 116, 842, 405, 182),
    PaperRow("mitdb/105", 0, 234, 231, 132, 126, 178, 129, 716, 434, 170),
    PaperRow("mitdb/106", 0, 205, 197, 111, 121, 207, 118, 994, 446, 179),
    PaperRow("mitdb/112", 0, 239, 237, 136, 107, 216, 87, 696, 411, 172),
    PaperRow("mitdb/113", 0, 162, 159, 114, 97, 191, 174, 1030, 462, 167),
    PaperRow("mitdb/114", 1, 154, 152, 156, 122, 175, 179, 1083, 477, 210),
    PaperRow("mitdb/115", 0, 176, 170, 142, 96, 232, 159, 968, 487, 202),
    PaperRow("mitdb/119", 0, 193, 182, 133, 111, 193, 137, 908, 441, 183),
    PaperRow("mitdb/123", 1, 139, 137, 139, 112, 198, 155, 1200, 465, 195),
    PaperRow("mitdb/124", 0, 138, 137, 130, 112, 172, 222, 1206, 506, 198),
    PaperRow("mitdb/205", 0, 250, 249, 113, 99, 169, 175, 665, 443, 151),
    PaperRow("mitdb/213", 0, 310, 305, 54, 108, 200, 96, 542, 404, 189),
    PaperRow("mitdb/219", 0, 214, 210, 132, 111, 242, 66, 785, 419, 230),
    PaperRow("mitdb/221", 0, 223, 218, 106, 114, 215, 107, 759, 436, 205),
)
