"""How the time of a proof grows with each bound, beside that of exploring the same subject."""
import json

from harness import Bench

STORAGE = "storage --against kvs:si"
LEVELS = "kvs:si --against kvs:psi"
EIGER = "eiger-port-plus --against kvs:tccv"

# Settings, and whether explore and prove are each run on them.
Case = tuple[str, bool, bool]
GROWTH: list[tuple[str, list[Case]]] = [
    (STORAGE, [("keys=2 txns=2 max_ts=3", True, True), ("keys=2 txns=2 max_ts=4", True, True),
               ("keys=2 txns=2 max_ts=5", True, True), ("keys=2 txns=2", False, True),
               ("keys=3 txns=2", False, True), ("keys=1 txns=3 max_ts=3", True, True),
               ("keys=1 txns=3", False, True)]),
    (LEVELS, [("keys=2 txns=3 clients=2", True, True), ("keys=2 txns=4 clients=2", True, True),
              ("keys=3 txns=3 clients=2", True, True), ("keys=4 txns=7 clients=7", False, True)]),
    (EIGER, [("txns=2 clocks=exact", True, True), ("txns=3 clocks=exact", True, True),
             ("txns=2 clocks=skewed", False, True), ("txns=3 clocks=skewed", False, True)]),
]
INDUCTIONS = [("storage", "keys=4 txns=5 ignore_prepare=any stable=true"), (LEVELS, "keys=4 txns=7 clients=7"),
              ("eiger-port-plus", "keys=3 clients=4 txns=6")]
LARGEST_EIGER = ["keys=2 clients=2 txns=4", "keys=3 clients=2 txns=3", "keys=2 clients=4 txns=3"]


def timed(bench: Bench, engine: str, subject: str, settings: str, *more: str) -> list[str]:
    """The states, seconds and peak memory of a run that must pass."""
    bounds = [word for setting in settings.split() for word in ["--set", setting]]
    run = bench.once("lockstep", engine, *subject.split(), *bounds, *more, "--json")
    report = json.loads(run.output)
    return [f"{report.get('states', report.get('symbolic_states', 0)):,}", f"{run.seconds:.2f}", f"{run.peak_mb:.0f}"]


def growth(bench: Bench) -> None:
    for subject, cases in GROWTH:
        rows = [[f"`{settings}`",
                 *(timed(bench, "explore", subject, settings, "--threads", "1")[:2] if explores else ["", ""]),
                 *(timed(bench, "prove", subject, settings)[:2] if proves else ["", ""])]
                for settings, explores, proves in cases[:bench.size(len(cases))]]
        bench.table(subject, ["Bounds", "States", "`explore`, s", "Symbolic states", "`prove`, s"], rows)


def inductions(bench: Bench) -> None:
    bench.table("Induction", ["Subject", "Bounds", "Seconds"],
                [[f"`{subject}`", f"`{settings}`", timed(bench, "prove", subject, settings, "--inductive")[1]]
                 for subject, settings in INDUCTIONS])


def largest_eiger(bench: Bench) -> None:
    bench.table("Eiger-PORT+", ["Bounds", "States", "Seconds", "Peak MB"],
                [[f"`{settings}`", *timed(bench, "explore", EIGER, settings, "--symmetry")]
                 for settings in LARGEST_EIGER])


def run(bench: Bench) -> None:
    growth(bench)
    if bench.scale >= 1:
        inductions(bench)
        largest_eiger(bench)
