"""The tables of the VLDB paper: states, permissiveness, and generated tests on WiredTiger."""
import json

from harness import Bench

# Seconds that TLC takes with one worker, on the same kind of machine.
TLC_STORAGE = 39
TLC_MAJORITY = 447

STORAGE = ["storage", "--set", "ignore_prepare=any"]


def sharded(level: str, *settings: str) -> list[str]:
    return ["sharded", "--symmetry", "--against", f"isolation:{level}",
            *(word for setting in settings for word in ["--set", setting])]


def searches(bench: Bench) -> None:
    majority = sharded("read-committed", "read_concern=majority")
    blocking = sharded("read-committed", "read_concern=majority-blocking")
    cases: list[tuple[str, list[str], int | None]] = [
        ("storage", [*STORAGE, "--threads", "1"], TLC_STORAGE),
        ("storage, symmetry", [*STORAGE, "--symmetry", "--threads", "1"], None),
        ("majority", [*majority, "--threads", "1"], TLC_MAJORITY),
        ("majority, all cores", majority, None),
    ]
    if bench.scale >= 1:
        cases += [
            ("majority-blocking", [*blocking, "--threads", "1"], None),
            ("snapshot", [*sharded("snapshot", "read_concern=snapshot"), "--threads", "1"], None),
        ]
    rows = []
    for name, command, tlc_seconds in cases:
        run = bench.once("lockstep", "explore", *command, "--json")
        report = json.loads(run.output)
        rows.append([name, f"{report['states']:,}", str(report["depth"]), f"{run.seconds:.2f}", f"{run.peak_mb:.0f}",
                     f"{tlc_seconds / run.seconds:.0f}x" if tlc_seconds else ""])
    bench.table("Search", ["Subject", "States", "Depth", "Seconds", "Peak MB", "Against TLC"], rows)


def permissiveness(bench: Bench) -> None:
    cases = [("read-committed", ["read_concern=majority", "write_conflicts=false"]),
             ("read-committed", ["read_concern=majority"]),
             ("read-committed", ["read_concern=majority-blocking"]),
             ("snapshot", ["read_concern=snapshot"])]
    rows = []
    for level, settings in cases[:bench.size(len(cases))]:
        report = json.loads(bench.run("lockstep", "explore", *sharded(level, *settings), "--permissiveness", "--json"))
        figures = ["histories", "history_classes", "allowed_history_classes", "permissiveness"]
        rows.append([" ".join(settings), level, *(str(report[figure]) for figure in figures)])
    bench.table("Permissiveness", ["Settings", "Level", "Histories", "Classes", "Allowed", "Ratio"], rows)


def generated_tests(bench: Bench) -> None:
    rows = []
    for cover in ["states", "transitions"]:
        sample = ["--sample", str(bench.size(60_000))] if bench.scale < 1 else []
        made = bench.once("lockstep", "generate", *STORAGE, "--cover", cover, *sample, "--output", "tests.jsonl",
                          "--json")
        ran = bench.once("wiredtiger-driver", "--tests", "tests.jsonl")
        report = json.loads(made.output)
        rows.append([cover, f"{report['tests']:,}", f"{report['steps'] / report['tests']:.1f}",
                     f"{made.seconds:.1f}", f"{ran.seconds:.1f}"])
    bench.table("Generated tests", ["Cover", "Tests", "Mean steps", "Seconds to generate", "Seconds to run"], rows)


def run(bench: Bench) -> None:
    searches(bench)
    permissiveness(bench)
    generated_tests(bench)
