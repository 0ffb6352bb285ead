"""Units of voltage and of time, as files spell them."""

import re
import unicodedata

_MILLIVOLTS = {
    1e3: r"v|volts?|voltios?|в",
    1.0: r"mv|mvolts?|mill?ivolt(io)?s?|мв",
    1e-3: r"[uμ?\ufffd]v|[uμ]volts?|mi[ck]rovolt(io)?s?|мкв",
    1e-6: r"nv|nanovolts?",
}
_SECONDS = {
    3600.0: r"h|hrs?|hours?",
    60.0: r"min|mins|minut[eo][ns]?",
    1.0: r"s|secs?|seg|sek|seconde?s?|segundos?|sekunden?|secondi|с|сек|秒",
    1 / 1024: r"1/1024(s|sec)",  # as Bluetooth heart-rate belts count
    1e-3: r"ms|msecs?|mseg|millis|mill?ise[cgk]\w*|мс|毫秒",
    1e-6: r"[uμ]s|[uμ]secs?|micros|mi[ck]rose[cgk]\w*|мкс",
    1e-9: r"ns|nanos|nanose[cgk]\w*",
}


def plain(text: str) -> str:
    """Lower case, without accents or outer spaces: the form in which names and units are compared."""
    letters = unicodedata.normalize("NFKD", text.replace("Âµ", "µ").casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


def words(text: str) -> str:
    """Plain text with one space for each run of punctuation."""
    return re.sub(r"[\W_]+", " ", plain(text)).strip()


def millivolts_per(unit: str) -> float | None:
    """How many mV one ``unit`` is, or None if it is no voltage."""
    return _look_up(unit, _MILLIVOLTS)


def seconds_per(unit: str) -> float | None:
    """How many seconds one ``unit`` is, or None if it is no time."""
    return _look_up(unit, _SECONDS)


def _look_up(unit: str, table: dict[float, str]) -> float | None:
    if not unit:
        return None
    spelled = plain(unit).strip("()[]. ").replace(" ", "")
    return next((factor for factor, pattern in table.items() if re.fullmatch(pattern, spelled)), None)
