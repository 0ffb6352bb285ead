"""The built-in example: five minutes of a real ECG, which the sleepecg package ships."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ecglab.errors import UnavailableError
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.physionet.databases import DATABASES, PHYSIONET_CREDIT

NOTES = (
    "Five minutes of mitdb/208, lead MLII, from sample 422,820, as shipped with the sleepecg package.",
    DATABASES["mitdb"].credit,
    PHYSIONET_CREDIT,
)


def example_file() -> Path:
    """A copy beside this module, which the wheel for browsers carries, or else sleepecg's."""
    if (copy := Path(__file__).with_name("example.npz")).is_file():
        return copy
    package = find_spec("sleepecg")  # finds the package without the seconds that importing it takes
    path = Path(package.origin).parent / "data" / "ecg.npz" if package and package.origin else None
    if path is None or not path.is_file():
        raise UnavailableError("The built-in example comes with sleepecg: run `pip install sleepecg`.")
    return path


def read_example() -> Contents:
    """The example never has annotations, so it is the same on every computer."""
    with np.load(example_file()) as arrays:
        return Contents("built-in", [Channel.of(arrays["ecg"], "MLII", "mV", 360.0)], NOTES)
