"""The ``ecglab`` command. Each subcommand is a module of ``ecglab.commands``."""

import argparse
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from ecglab import __version__, commands
from ecglab.errors import EcglabError


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="ecglab",
        description="Signal processing, taught on the electrocardiogram. For teaching, not diagnosis.",
    )
    parser.add_argument("--version", action="version", version=f"ecglab {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        if not found.name.startswith("_"):
            module = import_module(f"{commands.__name__}.{found.name}")
            summary = (module.__doc__ or "").splitlines()[0]
            subparser = subparsers.add_parser(found.name, help=summary, description=module.__doc__)
            subparser.set_defaults(run=module.run)
            module.configure(subparser)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy Windows console cannot print every name
    try:
        return options.run(options) or 0
    except (EcglabError, OSError) as error:
        print(f"ecglab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("ecglab: interrupted.", file=sys.stderr)
        return 130
