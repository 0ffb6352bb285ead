"""What the name of a column says about it, in the languages that students' software speaks."""

import re

from ecglab.sources.files.leads import names_ecg, names_other
from ecglab.sources.files.units import millivolts_per, seconds_per, words

_TIME = re.compile(
    r"time|stamp|zeit|tiempo|temps|tempo\b|tijd|czas|zaman|elapsed|clock|\b(t|tm|ts|tid|cas|aika|hora)\b"
    r"|время|[时時][间間刻]|\u1109\u1175\u1100\u1161\u11ab"
)
_INDEX = re.compile(
    r"\b(index|indice|idx|n?seq|sequence|counter|packet|row|frame|sample (interval|n[or]|num\w*))\b"
)
_INTERVAL = re.compile(r"\b(rri?|r r|nni?|ibi|ppi?|rr ?interval\w*|interval[los]*)\b")
_RATE = re.compile(r"(e[ck]g )?(fs|sr|srate|s?freq(uency)?|(samp\w* ?)(rate|freq\w*)|rate|hz)( hz| e[ck]g)?")
_GENERIC = re.compile(
    r"\b(values?|valor|valeur|wert|signal|senal|sinal|data|raw|adc|counts?|samples?|amplitud\w*|volta\w+"
    r"|potential|spannung|tension|exg|analog|(ch|chan|channel|canal|kanal) ?\d*|a\d)\b"
)
_OTHER_UNITS = re.compile(
    r"[(\[].*[)\]]|h*:?mm:ss.*|[\d.]+ sec|adu|adc|a\.? ?u\.?|counts?|samples?|raw|bpm|mmhg|g|%|hz|-+|\*|units?"
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[（]([^()\[\]（）]*)[)\]）]")
_SUFFIXED = re.compile(r"(.*\S)(?:\s+in\s+|\s*[/,]\s*|[\s_.-]+)(\w+)")
_CAMEL = re.compile(r"(.*[a-zA-Z])([muµ]V|(?<=[a-z])(?:Ms|Sec|Millis|Micros))")


def names_time(name: str) -> bool:
    return bool(_TIME.search(words(name)))


def names_index(name: str) -> bool:
    return bool(_INDEX.search(words(name)))


def names_interval(name: str) -> bool:
    return bool(_INTERVAL.search(words(name))) and not names_index(name) and not names_time(name)


def names_rate(name: str) -> bool:
    return bool(_RATE.fullmatch(words(name)))


def is_measure(text: str) -> bool:
    """Whether ``text`` is a unit of voltage or of time."""
    return bool(millivolts_per(text) or seconds_per(text))


def is_unit(text: str) -> bool:
    """Whether a cell of a header is a unit of any kind."""
    return is_measure(text) or bool(_OTHER_UNITS.fullmatch(text.lower()))


def is_known(name: str) -> bool:
    """Whether ``name`` holds any word that is usual in the name of a column."""
    tests = (names_ecg, names_other, names_time, names_index, names_interval)
    return any(test(name) for test in tests) or bool(_GENERIC.search(words(name))) or is_measure(name)


def usual_words(title: str) -> str:
    """A label may name a person, as in ``ECG of Ada``. This keeps only the words usual in a column's name."""
    parts = re.findall(r"(?i)\br-r\b|[^\W_]+", title[:80])
    kept = [word for word in parts if is_known(word) or re.fullmatch(r"(?i)heart|\d\d?|[xyz]", word)]
    if not is_known(" ".join(kept)):
        return ""
    return title.strip() if kept == parts and len(title) <= 80 and title.isprintable() else " ".join(kept)


def split_unit(label: str) -> tuple[str, str]:
    """The name and the unit in ``ECG (mV)``, ``ecg_uV``, ``Time / s`` or just ``millis``."""
    label = label[:80].strip()
    if match := _BRACKETED.fullmatch(label):
        name, unit = match[1], match[2].strip()
        if is_unit(unit) or (len(unit) <= 8 and not re.search(r"\d", unit) and not names_ecg(unit)):
            return name or unit, unit
    match = _SUFFIXED.fullmatch(label) or _CAMEL.fullmatch(label)
    if match and (is_measure(match[2]) or (match[2].lower() == "samples" and names_interval(match[1]))):
        is_lead_v = match[2] == "V" and words(match[1]) in ("lead", "ecg lead")
        if not is_lead_v and (millivolts_per(match[2]) or match[2].lower() not in ("min", "h", "hr")):
            return re.sub(r"\s+in$", "", match[1]).rstrip(" /,"), match[2]
    return label, label if is_measure(label) and label.lower() not in ("v", "h", "hr") else ""
