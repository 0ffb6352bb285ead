"""Which encoding a text file is in."""

import codecs
import re

from ecglab.errors import FormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "cp950"]
#: A header is too short for statistics, but one of these words in it settles the code page.
_TELLTALES = re.compile(
    r"время|экг|\bмк?в\b|[时時][间間刻]|心[电電]|napięcie|napětí|čas|idő|시간|심전도|(?<!\w)[µμ]v",
    re.IGNORECASE,
)
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\x0c\x1b"))


def detect_encoding(head: bytes) -> tuple[str, list[str]]:
    """The encoding of a file that starts with ``head``, and a note if it had to be inferred."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, []
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.01 * len(head):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
        if is_text(head.decode(encoding, errors="ignore").encode("ascii", errors="ignore")):
            return encoding, []
    if not is_text(head):
        raise FormatError("it is not a recording in any format that ecglab reads")
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    broken = text.count("\ufffd")
    if broken == 0 or len(re.findall(r"[^\0-\x7f]", text)) > 3 * broken:  # perhaps with a stray byte
        return "utf-8", []
    encoding = _code_page(b"\n".join(line for line in head.splitlines() if not line.isascii())[:4096])
    return encoding, [f"The text is not UTF-8, and was read as {encoding}."]


def is_text(head: bytes) -> bool:
    """A serial log may start with a few bytes of rubbish, but text has next to no control characters."""
    head = head.rstrip(b"\0")  # a logger that lost power pads its file
    controls = len(head) - len(head.translate(None, _CONTROLS))
    return controls < 0.04 * len(head)


def _code_page(lines: bytes) -> str:
    for page in _CODE_PAGES:
        if _TELLTALES.search(lines.decode(page, errors="replace")):
            return page
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d\xb3\xb9]", lines):  # lone accents in Latin words
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
