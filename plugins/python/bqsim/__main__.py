"""Runs a Python script as the host of a scenario, in simulated time."""

import argparse
import logging
import os
import runpy
import sys
import traceback
import warnings

from . import Bench, InputError, RuleWarning, RunFailed, RunOver, idle, ignored

_MOST_ENDS = 100


class _ScriptBench(Bench):
    """The run's end is the script's, even if it catches every exception and carries on."""

    in_script = False
    ends = 0

    def _call(self, name: str, *arguments: object) -> int:
        try:
            return super()._call(name, *arguments)
        except RunOver:
            if not self.in_script:
                raise
        logging.getLogger("asyncio").disabled = True  # its tasks are cut short
        self.ends += 1
        if self.ends < _MOST_ENDS:
            raise SystemExit
        status = _conclude(self, None)
        sys.stdout.flush()
        os._exit(status)


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bqsim", description=__doc__)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                        help="changes a key of the scenario")
    parser.add_argument("--pin", action="append", default=[], metavar="PIN=NAME",
                        help="wires one of the script's pins to the gauge, as in 4=GPOUT")
    parser.add_argument("--ignore", action="append", default=[], metavar="MODULE",
                        help="stands in for a module, such as a display's, and does nothing")
    parser.add_argument("--board", metavar="NAME",
                        help="what os.uname() and sys.platform give, such as esp32 or rp2")
    parser.add_argument("--strict", action="store_true", help="a broken rule fails the run")
    parser.add_argument("-o", "--output", metavar="DIR", help="records the run there")
    parser.add_argument("scenario")
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    return parser.parse_args()


def _prepare(options: argparse.Namespace) -> None:
    sys.argv = [options.script, *options.arguments]
    folder = os.path.dirname(os.path.abspath(options.script))
    sys.path[:0] = [folder, os.path.join(folder, "lib")]  # where a board looks
    sys.meta_path.insert(0, ignored.Importer(options.ignore))
    if options.board:
        names = os.uname_result((options.board, options.board, "", "", options.board))
        vars(os)["uname"] = lambda: names
        vars(sys)["platform"] = options.board


def _run_script(bench: _ScriptBench, options: argparse.Namespace) -> str | None:
    """Returns how it failed, if it did."""
    pins = {pin: name for pin, _, name in (each.partition("=") for each in options.pin)}
    with bench.patch(pins=pins), idle.watched():
        _prepare(options)
        bench.in_script = True
        try:
            runpy.run_path(options.script, run_name="__main__")
        except SystemExit as end:
            if end.code:
                return f"the script exited with {end.code!r}"
        except InputError:
            raise
        except Exception as error:
            traceback.print_exc()
            if isinstance(error, ModuleNotFoundError):
                return (f"the script needs {error.name}; add its folder to PYTHONPATH, or give "
                        f"--ignore {error.name}")
            return f"the script raised {type(error).__name__}"
    return None


def _conclude(bench: _ScriptBench, failure: str | None) -> int:
    """Lists every broken rule, since one may be why the script failed."""
    bench.in_script = False
    failures = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuleWarning)
        try:
            bench.judge()
        except RunFailed as error:
            failures = str(error).splitlines()
    lines = [problem.message for problem in bench.problems if problem.kind == "rule-broken"]
    bench.close()
    failures += [failure] if failure else []
    for line in dict.fromkeys([*lines, *failures, "FAILED" if failures else "PASSED"]):
        print(line, file=sys.stderr)
    return 1 if failures else 0


def main() -> int:
    options = _parse()
    try:
        if not os.path.isfile(options.script):
            raise InputError(f"{options.script}: there is no such script")
        bench = _ScriptBench(options.scenario, options.set, strict=options.strict,
                             record=options.output)
        with bench:
            return _conclude(bench, _run_script(bench, options))
    except (InputError, RunFailed, RunOver) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1


if __name__ == "__main__":
    sys.exit(main())
