"""Storage traces against the Storage model, beside the parse-only loop."""
from collections.abc import Callable

from harness import Bench, Word

CHECK = ("lockstep", "check", "--model", "storage")
Recorder = Callable[[int, str], list[Word]]


def wiredtiger(keys: int) -> Recorder:
    return lambda events, file: ["wiredtiger-workload", "--events", events, "--keys", keys, "--sessions", 16,
                                 "--output", file]


def simulated(events: int, file: str) -> list[Word]:
    """WiredTiger itself takes many minutes over this many sessions."""
    return ["storage-trace", events, 10_000, "pass", "/dev/null", file]


SHAPES: list[tuple[str, Recorder]] = [
    ("WiredTiger, 1,000 keys, 16 sessions", wiredtiger(1000)),
    ("WiredTiger, one hot key", wiredtiger(1)),
    ("WiredTiger, 100,000 keys", wiredtiger(100_000)),
    ("Simulated, 10,000 transactions open at once", simulated),
]


def run(bench: Bench) -> None:
    events = bench.size(5_000_000)
    rows = []
    for shape, record in SHAPES:
        bench.run(*record(events, "long.jsonl"))
        bench.run(*record(events // 10, "short.jsonl"))
        parse = bench.parse_only("long.jsonl")
        long = bench.measure(*CHECK, "long.jsonl")
        short = bench.measure(*CHECK, "short.jsonl")
        megabytes = (bench.folder / "long.jsonl").stat().st_size / 1e6
        rows.append([shape, f"{megabytes:.0f} MB", f"{parse.seconds:.2f} s", f"{long.seconds:.2f} s",
                     f"{long.seconds / parse.seconds:.1f}", f"{long.seconds / short.seconds:.1f}",
                     f"{long.peak_mb:.0f} MB", f"{short.peak_mb:.0f} MB"])
    bench.table(f"{events:,} Storage events", ["Workload", "File", "Parse only", "Check", "Ratio", "Against a tenth",
                                               "Peak", "Peak of a tenth"], rows)
