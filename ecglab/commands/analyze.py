"""Find the beats of a recording, and report its intervals, variability, entropy and findings."""

import argparse
from pathlib import Path

OUTPUTS = {
    "json": "every measure and finding",
    "csv": "a row for each beat",
    "annotations": "the beats as WFDB annotations, such as 100.ecglab",
    "html": "one self-contained report with plots",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="SOURCE", help="example, a record such as mitdb/100, or a file of ECG or RR"
    )
    parser.add_argument("--lead", help="its name, or its position from 0")
    parser.add_argument("--fs", type=float, help="the sampling rate in Hz, if the file does not tell it")
    parser.add_argument("--start", type=float, metavar="SECONDS")
    parser.add_argument("--stop", type=float, metavar="SECONDS")
    parser.add_argument("--rr", action="store_true", help="read only the beats, as for nsrdb/16265")
    parser.add_argument("--rules", default="revised", help="revised (the default), athlete or published")
    for name, holds in OUTPUTS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="FILE", help=f"write {holds}")
    parser.add_argument("--overwrite", action="store_true", help="replace output files that exist")


def run(options: argparse.Namespace) -> None:
    from ecglab import analyze, load_rr
    from ecglab.errors import InputError

    outputs = {name: getattr(options, name) for name in OUTPUTS if getattr(options, name)}
    taken = {Path(options.source).resolve()}
    for path in outputs.values():  # before the work, so that a refusal is quick and nothing is half written
        if path.resolve() in taken:
            raise InputError(f"{path} is the source or another output. Give each output a name of its own.")
        if path.exists() and not options.overwrite:
            raise InputError(
                f"{path} exists already, and is left as it is. Choose another name, or add --overwrite."
            )
        taken.add(path.resolve())

    if options.rr:
        result = analyze(load_rr(options.source, options.fs), start=options.start, stop=options.stop)
    else:
        lead = int(options.lead) if (options.lead or "").isdecimal() else options.lead
        result = analyze(options.source, lead, options.fs, options.start, options.stop, rules=options.rules)
    print(result)
    for name, path in outputs.items():
        getattr(result, f"write_{name}")(path, overwrite=options.overwrite)
        print(f"Wrote {path}")
