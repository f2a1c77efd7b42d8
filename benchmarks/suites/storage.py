"""Real WiredTiger traces against the Storage model, beside the parse-only loop."""
from harness import Bench

CHECK = ("lockstep", "check", "--model", "storage")
SHAPES = [
    ("1,000 keys, 16 sessions", 1000, 16),
    ("one hot key, 16 sessions", 1, 16),
    ("10,000 transactions open at once", 1_000_000, 10_000),
]


def run(bench: Bench) -> None:
    events = bench.size(5_000_000)
    rows = []
    for shape, keys, sessions in SHAPES:
        for name, count in (("long.jsonl", events), ("short.jsonl", events // 10)):
            bench.run("wiredtiger-workload", "--events", count, "--keys", keys, "--sessions", sessions, "--output",
                      name)
        parse = bench.parse_only("long.jsonl")
        long = bench.measure(*CHECK, "long.jsonl")
        short = bench.measure(*CHECK, "short.jsonl")
        rows.append([shape, f"{(bench.folder / 'long.jsonl').stat().st_size / 1e6:.0f} MB", f"{parse.seconds:.2f} s",
                     f"{long.seconds:.2f} s", f"{long.seconds / parse.seconds:.1f}",
                     f"{long.seconds / short.seconds:.1f}", f"{long.peak_mb:.0f} MB", f"{short.peak_mb:.0f} MB"])
    bench.table(f"{events:,} WiredTiger events",
                ["Workload", "File", "Parse only", "Check", "Ratio", "Against a tenth", "Peak",
                 "Peak of a tenth"], rows)
