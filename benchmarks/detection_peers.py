"""The R detectors of other libraries, each with its default settings."""

import argparse
from collections.abc import Callable

import numpy as np

import ecglab
from ecglab.recording import Indices, Samples

Detector = Callable[[Samples, float], Indices]


def sleepecg(signal: Samples, fs: float) -> Indices:
    from sleepecg import detect_heartbeats

    return detect_heartbeats(signal, fs, backend="c")


def neurokit2(signal: Samples, fs: float) -> Indices:
    import neurokit2 as nk

    cleaned = nk.ecg_clean(signal, sampling_rate=fs)
    return np.asarray(nk.ecg_findpeaks(cleaned, sampling_rate=fs)["ECG_R_Peaks"], dtype=np.int64)


def xqrs(signal: Samples, fs: float) -> Indices:
    from wfdb.processing import xqrs_detect

    return np.sort(xqrs_detect(signal, fs, verbose=False)).astype(np.int64)


PEERS: dict[str, Detector] = {"sleepecg": sleepecg, "neurokit2": neurokit2, "xqrs": xqrs}


def parser(description: str | None) -> argparse.ArgumentParser:
    """A command line with ``--peers``."""
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS), help="xqrs is very slow")
    return result


def beside(peers: list[str]) -> dict[str, Detector]:
    """The default detector, and these peers."""
    return {"adaptive": ecglab.detect} | {name: PEERS[name] for name in peers}
