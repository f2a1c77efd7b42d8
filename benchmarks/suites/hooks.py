"""What the hooks cost: beside spdlog's asynchronous logger, and in the WiredTiger workload."""
import json
import statistics

from harness import Bench, Word


def hook_cost(bench: Bench) -> None:
    results = json.loads(bench.run("bench-hooks", "--benchmark_format=json", f"--benchmark_repetitions={bench.runs}"))
    rates: dict[str, list[float]] = {}
    for result in results["benchmarks"]:
        if result["run_type"] == "iteration":
            rates.setdefault(result["run_name"].split("/iterations")[0], []).append(result["items_per_second"])
    rate = {name: statistics.median(found) for name, found in rates.items()}

    kinds = {"Hook": "`LOCKSTEP_HOOK`", "ScopedHook": "`LOCKSTEP_CALL` and `LOCKSTEP_RETURN`",
             "Spdlog": "spdlog's asynchronous logger", "SpdlogPaused": "spdlog, its writer held up"}
    bench.table("What one event costs its thread", ["Recorded by", "ns", "Share of spdlog's cost"],
                [[label, f"{1e9 / rate[f'burst<{kind}>']:.0f}", f"{rate['burst<Spdlog>'] / rate[f'burst<{kind}>']:.2f}"]
                 for kind, label in kinds.items()])
    bench.table("Sustained rate, in million events a second", ["Recorded by", "1 thread", "2 threads"],
                [[kinds[kind], *(f"{rate[f'sustained<{kind}>/{threads}'] / 1e6:.1f}" for threads in (1, 2))]
                 for kind in ("Hook", "Spdlog")])


def workload_slowdown(bench: Bench) -> None:
    events = bench.size(1_000_000)
    modes: dict[str, list[Word]] = {"no sink": [], "recording": ["--output", "trace.jsonl"],
                                    "asserting live": ["--live", "--output", "trace.jsonl"]}
    seconds: dict[str, list[float]] = {mode: [] for mode in modes}
    # The modes take turns, and each run is compared with its own round's baseline, so that drift cancels out.
    for _ in range(3 * bench.runs):
        for mode, options in modes.items():
            said = bench.run("wiredtiger-workload", "--events", events, "--keys", 1000, "--sessions", 16, *options)
            seconds[mode].append(float(said.split()[3]))
            (bench.folder / "trace.jsonl").unlink(missing_ok=True)
    rows = []
    for mode, times in seconds.items():
        ratio = statistics.median(time / baseline for time, baseline in zip(times, seconds["no sink"]))
        rows.append([mode, f"{statistics.median(times) / events * 1e9:.0f}", f"{ratio - 1:+.0%}"])
    bench.table(f"The WiredTiger workload, {events:,} events", ["Mode", "ns an event", "Slower by"], rows)


def run(bench: Bench) -> None:
    hook_cost(bench)
    workload_slowdown(bench)
