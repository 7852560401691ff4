"""Runs a Python script as the host of a scenario, in simulated time."""

import argparse
import os
import runpy
import sys

from . import Bench, InputError, RunFailed, RunOver


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bqsim", description=__doc__)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                        help="changes a key of the scenario")
    parser.add_argument("--pin", action="append", default=[], metavar="PIN=NAME",
                        help="wires one of the script's pins to the gauge, as in 4=GPOUT")
    parser.add_argument("--strict", action="store_true", help="a broken rule fails the run")
    parser.add_argument("-o", "--output", metavar="DIR", help="records the run there")
    parser.add_argument("scenario")
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    return parser.parse_args()


def _run_script(bench: Bench, options: argparse.Namespace) -> None:
    sys.argv = [options.script, *options.arguments]
    folder = os.path.dirname(os.path.abspath(options.script))
    sys.path[:0] = [folder, os.path.join(folder, "lib")]  # where a board looks
    pins = {pin: name for pin, _, name in (each.partition("=") for each in options.pin)}
    with bench.patch(pins=pins):
        try:
            runpy.run_path(options.script, run_name="__main__")
        except RunOver:
            pass
        except SystemExit as end:
            if end.code:
                raise RunFailed(f"the script exited with {end.code!r}") from None


def main() -> int:
    options = _parse()
    try:
        if not os.path.isfile(options.script):
            raise InputError(f"{options.script}: there is no such script")
        with Bench(options.scenario, options.set, strict=options.strict,
                   record=options.output) as bench:
            _run_script(bench, options)
    except (InputError, RunFailed, RunOver) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    print("PASSED", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
