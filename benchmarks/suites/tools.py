"""Shrinking, the HTML page, and many small traces."""
import json

from harness import Bench

STORAGE = ("--model", "storage")
FAULTS = ("stale-read", "read-past-prepare", "swallowed-conflict", "lost-commit")


def shrinking(bench: Bench) -> None:
    events = bench.size(1_000_000)
    rows = []
    for fault in FAULTS:
        bench.run("wiredtiger-workload", "--events", events, "--keys", 100, "--sessions", 16, "--fault", fault,
                  "--fault-after", events * 98 // 100, "--output", "trace.jsonl")
        check = bench.measure("lockstep", "check", "trace.jsonl", *STORAGE, expect=1)
        shrink = bench.measure("lockstep", "shrink", "trace.jsonl", *STORAGE, "--output", "small.jsonl", "--json",
                               expect=1)
        bench.run("lockstep", "check", "trace.jsonl", *STORAGE, "--html", "page.html", expect=1)
        rows.append([fault, f"{check.seconds:.2f} s", f"{shrink.seconds:.2f} s",
                     f"{shrink.seconds / check.seconds:.1f}",
                     str(json.loads(shrink.output)["events_after"]),
                     f"{(bench.folder / 'page.html').stat().st_size / 1e3:.0f} kB"])
    bench.table(f"A fault near the end of {events:,} WiredTiger events",
                ["Fault", "Check", "Shrink", "Ratio", "Events left", "HTML page"], rows)


def many_traces(bench: Bench) -> None:
    count = bench.size(1000)
    rows = []
    (bench.folder / "traces").mkdir()
    for events in (300, 2000):
        bench.run("wiredtiger-workload", "--events", events, "--output", "trace.jsonl")
        content = (bench.folder / "trace.jsonl").read_bytes()
        for number in range(count):
            (bench.folder / f"traces/{number}.jsonl").write_bytes(content)
        one, two = (bench.measure("lockstep", "check", "traces", *STORAGE, "--jobs", jobs, runs=2 * bench.runs)
                    for jobs in (1, 2))
        rows.append([f"{events:,}", f"{one.seconds:.3f} s", f"{two.seconds:.3f} s", f"{one.seconds / two.seconds:.2f}"])
    bench.table(f"{count:,} small traces", ["Events in each", "One job", "Two jobs", "Speed-up"], rows)


def run(bench: Bench) -> None:
    shrinking(bench)
    many_traces(bench)
