"""The protocol's transitions, under the example's scheduler and under explore."""
import json

import pytest

FAULTS = ["lst-ignores-pending", "no-own-write", "commit-at-min", "gst-is-max", "arrival-order", "lost-version"]
TCCV = ["--against", "kvs:tccv", "--set", "txns=3"]


def record(lockstep, *options):
    done = lockstep.run(*options, program="eiger-port-plus")
    assert done.returncode == 0, done.stderr
    return done.stdout


def verdict(lockstep, *options):
    return lockstep.check(record(lockstep, *options), "--mapping", "eiger-port-plus")["verdict"]


@pytest.mark.parametrize("keys, clients", [(1, 1), (2, 2), (3, 12), (8, 4)])
def test_random_runs_refine_tccv(lockstep, keys, clients):
    for seed in range(3):
        trace = record(lockstep, "--keys", keys, "--clients", clients, "--txns", 500, "--seed", seed)
        report = lockstep.check(trace, "--mapping", "eiger-port-plus")
        assert (report["verdict"], report["steps"]) == ("refines", 500)


def test_the_seed_decides_the_run(lockstep):
    assert record(lockstep, "--seed", 7) == record(lockstep, "--seed", 7) != record(lockstep, "--seed", 8)


def test_the_scheduler_inverts_commits(lockstep):
    stamps = [line["cts"] for line in map(json.loads, record(lockstep).splitlines()) if "cts" in line]
    assert stamps != sorted(stamps)


@pytest.mark.parametrize("options", [["--fault", fault] for fault in FAULTS] + [["--read-rule", "eiger-port"]])
def test_random_runs_catch_each_fault(lockstep, options):
    assert verdict(lockstep, "--txns", 2000, *options) == "violation"


def test_clients_diverge_under_eiger_port(lockstep):
    def reads(rule):
        lines = map(json.loads, record(lockstep, "--divergence", "--read-rule", rule).splitlines())
        return [(line["client"], line["value"]) for line in lines if line["event"] == "cl_read"]

    assert reads("eiger-port") == [(0, 3), (1, 1), (1, 3), (0, 1)]
    assert reads("eiger-port-plus") == [(0, 3), (1, 1), (1, 3), (0, 4)]
    assert verdict(lockstep, "--divergence", "--read-rule", "eiger-port") == "violation"
    assert verdict(lockstep, "--divergence") == "refines"


def test_explore_passes_the_protocol_with_and_without_symmetry(lockstep):
    plain, reduced = (lockstep.report("explore", "eiger-port-plus", *TCCV, *more) for more in [[], ["--symmetry"]])
    assert plain["verdict"] == reduced["verdict"] == "refines"
    assert plain["states"] / 2 <= reduced["states"] < plain["states"]


@pytest.mark.parametrize("subject", [["eiger-port-plus", "--fault", fault] for fault in FAULTS] + [["eiger-port"]])
def test_explore_and_prove_refute_each_fault_in_as_few_steps(lockstep, subject):
    lengths = set()
    for engine in ["explore", "prove"]:
        report = lockstep.report(engine, *subject, *TCCV, "--set", "clocks=exact",
                                 "--counterexample", f"{engine}.jsonl")
        assert report["verdict"] == "violation"
        assert lockstep.report("check", f"{engine}.jsonl", "--mapping", "eiger-port-plus")["verdict"] == "violation"
        lengths.add(len(report["run"]))
    assert len(lengths) == 1


@pytest.mark.parametrize("level, txns", [("ua", 2), ("cp", 3), ("ser", 3)])
def test_the_protocol_gives_no_stronger_level(lockstep, level, txns):
    verdicts = [lockstep.report("explore", "eiger-port-plus", "--against", f"kvs:{level}", "--symmetry",
                                "--set", f"txns={bound}")["verdict"] for bound in [txns - 1, txns]]
    assert verdicts == ["refines", "violation"]


def test_with_exact_clocks_prove_reaches_the_states_that_explore_does(lockstep):
    proved, explored = (lockstep.report(engine, "eiger-port-plus", *TCCV, "--set", "clocks=exact")
                        for engine in ["prove", "explore"])
    assert proved["symbolic_states"] == explored["states"]
