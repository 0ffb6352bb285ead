"""The errors that ecglab raises on purpose. Each message names its cause in a sentence."""


class EcglabError(Exception):
    """The base of all ecglab's own errors. Commands and explorers show these as a plain sentence."""


class InputError(EcglabError, ValueError):
    """An argument that cannot be right: an empty signal, a negative rate, an unknown name."""


class UndefinedError(InputError):
    """The input is valid, but too short or too regular for this measure to have a value."""


class FormatError(EcglabError, ValueError):
    """A file that is damaged, empty, too large or not a recording."""


class UnavailableError(EcglabError, FileNotFoundError):
    """A record or file that is not on this computer and could not be fetched."""


class MissingRateError(InputError):
    """A file or an array that does not tell its sampling rate, given without ``fs``."""


class LooksLikeRRError(FormatError):
    """RR intervals, given where an ECG was expected."""


class LooksLikeECGError(FormatError):
    """An ECG, given where RR intervals were expected."""
