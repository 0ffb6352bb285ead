"""Build the course as a static website, whose lessons run in the visitor's browser.

It needs the `site` extra: pip install ".[site]". A folder that this command did not make is never overwritten.
"""

import argparse
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT", help="a new folder, or a site to build again")
    parser.add_argument("--course", type=Path, metavar="DIR", help="publish this course's released lessons")
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="FOLDER",
        help="put this copy of Pyodide inside, and use no other host",
    )


def run(options: argparse.Namespace) -> None:
    from ecglab.site.building import build_site

    out = build_site(options.out, options.course, options.pyodide, lambda line: print(line, flush=True))
    print(f"The site is in {out}. Copy it to any web host, or look at it with")
    print(f'    python -m http.server --bind 127.0.0.1 --directory "{out}"')
