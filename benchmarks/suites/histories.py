"""Histories of 15 operations a transaction, 50 clients and 10,000 keys, beside the parse-only loop."""
from harness import Bench, Measurement

TRACE = "history.jsonl"
FULL = 1_000_000
LEVELS = [f"kvs:{level}" for level in "ra mr ryw mw wfr tccv ua psi cp wsi si ser".split()]
OTHERS = ["si:plain", "si:session", "si:realtime", "si:generalized", "si:strong", "isolation:read-committed"]


def make(bench: Bench, count: int, shapes: str) -> None:
    bench.run("make-history", TRACE, bench.size(count), *shapes.split())


def once(bench: Bench, model: str, expect: int = 0) -> Measurement:
    return bench.once("lockstep", "check", TRACE, "--model", *model.split(), expect=expect)


def cost(check: Measurement, loop: Measurement) -> list[str]:
    return [f"{check.seconds:.2f}", f"{check.seconds / loop.seconds:.1f}", f"{check.peak_mb:.0f}"]


def main_levels(bench: Bench) -> None:
    rows = []
    for views, shapes, models in [("timestamps", "timestamps", ["si:session", "kvs:si"]),
                                  ("inferred", "serial", ["kvs:si", "kvs:tccv", "kvs:ser"])]:
        make(bench, FULL // 10, shapes)
        tenth = {model: bench.measure("lockstep", "check", TRACE, "--model", model) for model in models}
        make(bench, FULL, shapes)
        loop = bench.parse_only(TRACE)
        for model in models:
            check = bench.measure("lockstep", "check", TRACE, "--model", model)
            rows.append([f"`{model}`", views, f"{loop.seconds:.2f}", *cost(check, loop),
                         f"{check.seconds / tenth[model].seconds:.1f}"])
    bench.table(f"The main levels, on {bench.size(FULL):,} transactions",
                ["Model", "Views", "Loop, s", "Check, s", "Times the loop", "Peak MB", "Times a tenth as many"], rows)


def every_level(bench: Bench) -> None:
    rows = {model: [f"`{model}`"] for model in LEVELS + OTHERS}
    for shapes in ["serial clocks timestamps", "serial clocks"]:
        make(bench, FULL, shapes)
        loop = bench.parse_only(TRACE)
        for model, row in rows.items():
            row += cost(once(bench, model), loop)
    bench.table(f"Every level, on {bench.size(FULL):,} transactions",
                ["Model", "Timestamps, s", "Times the loop", "Peak MB", "Inferred, s", "Times the loop", "Peak MB"],
                list(rows.values()))


def awkward_shapes(bench: Bench) -> None:
    rows = []
    for label, count, shapes, checks in [
        ("One hot key", FULL, "hot", [("kvs:si", 0), ("kvs:tccv", 0), ("kvs:ua", 0)]),
        ("One hot key, timestamps", FULL, "hot timestamps", [("kvs:si", 0)]),
        ("Each a client of its own", FULL, "anonymous", [("kvs:si", 0), ("kvs:tccv", 0)]),
        ("Readers far behind", FULL, "lagging", [("kvs:si", 0), ("kvs:tccv", 0)]),
        ("A lost update at the end", FULL, "broken", [("kvs:si", 1), ("kvs:all", 1)]),
        ("The same, order guessed", FULL, "broken", [("kvs:ser --set version_order=guess", 1)]),
        ("Partitioned", FULL, "partitioned", [("kvs:tccv", 0)]),
        ("Partitioned", FULL // 50, "partitioned", [("kvs:wfr", 0)]),
        ("Partitioned", FULL // 25, "partitioned", [("kvs:wfr", 0)]),
    ]:
        make(bench, count, shapes)
        loop = bench.parse_only(TRACE)
        rows += [[label, f"{bench.size(count):,}", f"`{model.split()[0]}`", *cost(once(bench, model, expect), loop)]
                 for model, expect in checks]
    bench.table("Awkward shapes", ["Shape", "Transactions", "Model", "Check, s", "Times the loop", "Peak MB"], rows)


def run(bench: Bench) -> None:
    main_levels(bench)
    every_level(bench)
    awkward_shapes(bench)
    (bench.folder / TRACE).unlink()
