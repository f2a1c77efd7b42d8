"""The search over overlapping calls, beside the same events in their true order."""
from harness import Bench

CHECK = ("lockstep", "check", "--model", "storage")


def run(bench: Bench) -> None:
    events = bench.size(1_000_000)
    rows = []
    for threads in (2, 8, 32):
        for outcome, code in (("pass", 0), ("fail", 1)):
            bench.run("storage-trace", events, threads, outcome, "long.jsonl", "ordered.jsonl")
            bench.run("storage-trace", events // 10, threads, outcome, "short.jsonl", "unused.jsonl")
            ordered = bench.measure(*CHECK, "ordered.jsonl", expect=code)
            long = bench.measure(*CHECK, "long.jsonl", expect=code, runs=3)
            short = bench.measure(*CHECK, "short.jsonl", expect=code, runs=3)
            rows.append([str(threads), "violation near the end" if code else "pass", f"{ordered.seconds:.2f} s",
                         f"{long.seconds:.2f} s", f"{long.seconds / ordered.seconds:.1f}",
                         f"{long.seconds / short.seconds:.1f}", f"{long.peak_mb:.0f} MB"])
    bench.table(f"{events:,} events with overlapping calls",
                ["Calls open", "Verdict", "True order", "Search", "Ratio", "Against a tenth", "Peak"], rows)
