"""Runs the benchmark suites in benchmarks/suites and prints their figures."""
import argparse
import runpy
import tempfile
from pathlib import Path

from harness import Bench


def main() -> None:
    suites = {path.stem: path for path in sorted((Path(__file__).parent / "suites").glob("*.py"))}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(suites)}; all by default")
    parser.add_argument("--scale", type=float, default=1.0, help="shrinks every input, as in 0.1")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each command")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(suites):
        parser.error(f"unknown suite: {', '.join(sorted(unknown))}")
    for name in options.suites or suites:
        with tempfile.TemporaryDirectory(prefix="lockstep-bench-") as folder:
            runpy.run_path(str(suites[name]))["run"](Bench(Path(folder), options.scale, options.runs))


if __name__ == "__main__":
    main()
