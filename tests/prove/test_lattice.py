"""The order of the kvs: levels, as docs/proving.md gives it."""
import itertools

import pytest

# Each level, and those directly below it.
BELOW = {"ser": ["si"], "si": ["wsi"], "wsi": ["psi", "cp"], "psi": ["tccv", "ua"], "cp": ["tccv"],
         "tccv": ["mr", "ryw", "mw", "wfr"], "ua": ["ra"], "mr": ["ra"], "ryw": ["ra"], "mw": ["ra"], "wfr": ["ra"],
         "ra": []}
PAIRS = list(itertools.permutations(BELOW, 2))


def implies(strong, weak):
    return strong == weak or any(implies(level, weak) for level in BELOW[strong])


def is_nearest_miss(level, other):
    """Whether no counterexample for a stronger level, or against a weaker one, would do for this pair."""
    covering = [(a, b) for a, b in PAIRS if implies(a, level) and implies(other, b) and not implies(a, b)]
    return covering == [(level, other)]


def compare(lockstep, engine, level, other, keys, txns, clients, *more):
    return lockstep.report(engine, f"kvs:{level}", "--against", f"kvs:{other}", "--set", f"keys={keys}",
                           "--set", f"txns={txns}", "--set", f"clients={clients}", *more)


def test_prove_and_explore_agree_on_every_pair(lockstep):
    refuted = 0
    for level, other in PAIRS:
        proved, explored = (compare(lockstep, engine, level, other, 1, 3, 2) for engine in ["prove", "explore"])
        assert proved["verdict"] == explored["verdict"] != "inconclusive", (level, other)
        assert len(proved.get("run", [])) == len(explored.get("run", [])), (level, other)
        assert proved["verdict"] == "refines" or not implies(level, other), (level, other)
        refuted += proved["verdict"] == "violation"
    assert 0 < refuted < len(PAIRS)


@pytest.mark.parametrize("level, weaker", [(level, weaker) for level in BELOW for weaker in BELOW[level]])
def test_each_edge_is_inductive(lockstep, level, weaker):
    assert compare(lockstep, "prove", level, weaker, 2, 5, 3, "--inductive")["verdict"] == "refines"


@pytest.mark.parametrize("level, other", [pair for pair in PAIRS if is_nearest_miss(*pair)])
def test_each_missing_edge_has_a_counterexample(lockstep, level, other):
    report = compare(lockstep, "prove", level, other, 2, 4, 3, "--inductive", "--counterexample", "run.jsonl")
    assert report["verdict"] == "violation"
    assert lockstep.report("check", "run.jsonl", "--model", f"kvs:{level}")["verdict"] == "refines"
    assert lockstep.report("check", "run.jsonl", "--model", f"kvs:{other}")["verdict"] == "violation"
