"""Mapped logs, Chronos arrays, EDN and the other forms of file, each beside the parse-only loop."""
from pathlib import Path

from harness import Bench, Measurement

ENGINE_MAPPING = Path(__file__).resolve().parent.parent / "mappings" / "engine.toml"
COLUMNS = ["Input", "MB", "Check, s", "Loop, s", "Times the loop", "Peak MB"]


def megabytes(bench: Bench, *names: str) -> float:
    return sum((bench.folder / name).stat().st_size for name in names) / 1e6


def row(label: str, size: float, check: Measurement, loop: Measurement) -> list[str]:
    return [label, f"{size:.0f}", f"{check.seconds:.2f}", f"{loop.seconds:.2f}", f"{check.seconds / loop.seconds:.1f}",
            f"{check.peak_mb:.0f}"]


def remove(bench: Bench, *names: str) -> None:
    for name in names:
        (bench.folder / name).unlink()


def mapped_log(bench: Bench) -> list[str]:
    count = bench.size(500_000)
    bench.run("make-log", "engine", count, "engine.log")
    check = bench.measure("lockstep", "check", "engine.log", "--mapping", ENGINE_MAPPING)
    result = row(f"TOML mapping, {count:,} Storage transactions", megabytes(bench, "engine.log"), check,
                 bench.parse_only("engine.log"))
    remove(bench, "engine.log")
    return result


def chronos(bench: Bench) -> list[str]:
    count = bench.size(1_000_000)
    bench.run("make-log", "chronos-array", count, "array.json")
    bench.run("make-log", "chronos-lines", count, "lines.jsonl")
    check = bench.measure("lockstep", "check", "array.json", "--mapping", "chronos")
    result = row(f"Chronos array on one line, {count:,} transactions", megabytes(bench, "array.json"), check,
                 bench.parse_only("lines.jsonl"))
    remove(bench, "array.json", "lines.jsonl")
    return result


def jepsen(bench: Bench) -> None:
    count = bench.size(500_000)
    bench.run("make-log", "jepsen-edn", count, "history.edn")
    bench.run("make-log", "jepsen-json", count, "history.jsonl")
    loop_speed = megabytes(bench, "history.jsonl") / bench.parse_only("history.jsonl").seconds
    size = megabytes(bench, "history.edn")
    check = bench.measure("lockstep", "check", "history.edn", "--mapping", "jepsen")
    speed = size / check.seconds
    bench.table("EDN", ["Input", "MB", "Check, MB/s", "Loop, MB/s", "Share of the loop", "Peak MB"],
                [[f"Jepsen registers, {count:,} transactions", f"{size:.0f}", f"{speed:.0f}", f"{loop_speed:.0f}",
                  f"{speed / loop_speed:.2f}", f"{check.peak_mb:.0f}"]])
    remove(bench, "history.edn", "history.jsonl")


def deal(bench: Bench, lines: list[bytes], count: int) -> list[str]:
    """Deals the lines out to files in turn, which is the hardest order for a merge."""
    names = [f"part-{count}-{index}.jsonl" for index in range(count)]
    for index, name in enumerate(names):
        (bench.folder / name).write_bytes(b"".join(lines[index::count]))
    return names


def forms(bench: Bench) -> None:
    count = bench.size(200_000)
    bench.run("make-log", "storage", count, "clean.jsonl")
    loop = bench.parse_only("clean.jsonl")
    lines = (bench.folder / "clean.jsonl").read_bytes().splitlines(keepends=True)
    (bench.folder / "prefixed.log").write_bytes(b"".join(b"12:00:00.123 INFO [main] " + line for line in lines))
    bench.run("gzip", "-1", "--keep", "clean.jsonl")
    bench.run("zstd", "--quiet", "clean.jsonl")
    inputs = {"JSON Lines": ["clean.jsonl"], "With a logger's prefix": ["prefixed.log"], "gzip": ["clean.jsonl.gz"],
              "zstd": ["clean.jsonl.zst"], "Merged from 8 files": deal(bench, lines, 8),
              "Merged from 2,000 files": deal(bench, lines, 2000)}
    rows = []
    for label, names in inputs.items():
        merging = ["--merge-by", "/seq"] if len(names) > 1 else []
        check = bench.measure("lockstep", "check", *names, "--model", "storage", *merging)
        rows.append(row(label, megabytes(bench, *names), check, loop))
        remove(bench, *names)
    bench.table(f"Forms of one Storage trace of {len(lines):,} events", COLUMNS, rows)


def run(bench: Bench) -> None:
    bench.table("Mappings", COLUMNS, [mapped_log(bench), chronos(bench)])
    jepsen(bench)
    forms(bench)
