"""Each anomaly: the levels that refuse it, its name, and its explanation."""
import pytest

from shorthand import cited, message, txn

CAUSAL = "tccv psi cp wsi si ser"
EVERY = "ra mr ryw mw wfr ua " + CAUSAL
ANOMALIES = {
    "fractured read": (EVERY, [txn("a", "w x 1; w y 1"), txn("b", "r x 1; r y null")]),
    "aborted read": (EVERY, [txn("a", "w x 1", "abort"), txn("b", "r x 1")]),
    "intermediate read": (EVERY, [txn("a", "w x 1; w x 2"), txn("b", "r x 1")]),
    "non-repeatable read": (EVERY, [txn("a", "w x 1"), txn("b", "r x null; r x 1")]),
    "future read": (EVERY, [txn("a", "r x 1; w x 1")]),
    "non-monotonic read": ("mr " + CAUSAL,
                           [txn("a", "w x 1"), txn("b", "r x 1", client=1), txn("c", "r x null", client=1)]),
    "own write unseen": ("ryw " + CAUSAL, [txn("a", "w x 1", client=1), txn("b", "r x null", client=1)]),
    "causality violation": ("wfr " + CAUSAL,
                            [txn("a", "w x 1"), txn("b", "r x 1; w y 1"), txn("c", "r y 1; r x null")]),
    "lost update": ("ua psi wsi si ser", [txn("a", "r x null; w x 1"), txn("b", "r x null; w x 2")]),
    "read skew": ("psi cp wsi si ser", [txn("a", "w x 1; w y 1"), txn("b", "w x 2"), txn("c", "r x 2; r y null")]),
    "long fork": ("cp wsi si ser",
                  [txn("a", "w x 1"), txn("b", "w y 1"), txn("c", "r x 1; r y null"), txn("d", "r x null; r y 1")]),
    "write skew": ("ser", [txn("a", "r x null; w y 1"), txn("b", "r y null; w x 1")]),
    "read-only anomaly": ("ser", [txn("a", "w y 1"), txn("b", "r x null; r y 1"), txn("c", "r y null; w x 1")]),
}


@pytest.mark.parametrize("anomaly", ANOMALIES)
def test_an_anomaly_is_named_and_refused_by_its_levels(lockstep, anomaly):
    levels, history = ANOMALIES[anomaly]
    report = lockstep.check(history, "--model", "kvs:all")
    refusing = [row for row in report["levels"] if row["verdict"] != "refines"]
    assert {row["level"] for row in refusing} == {f"kvs:{level}" for level in levels.split()}
    assert {(row["verdict"], row["at"], row["anomaly"]) for row in refusing} == {
        ("violation", f"trace.jsonl:{len(history)}", anomaly)}
    assert cited(report) == list(range(1, len(history)))


def test_all_levels_hold_of_a_serial_history(lockstep):
    report = lockstep.check([txn("a", "w x 1"), txn("b", "r x 1; w x 2")], "--model", "kvs:all")
    assert (report["verdict"], report["steps"]) == ("refines", 2)
    assert [row["verdict"] for row in report["levels"]] == ["refines"] * 12


def test_a_long_session_is_one_edge(lockstep):
    history = [txn("first", "w x 1", client=1)]
    history += [txn(i, f"w y {i}", client=1) for i in range(50_000)]
    report = lockstep.check(history + [txn("last", "r x null", client=1)], "--model", "kvs:si")
    assert [(edge["kind"], edge["from"], edge["to"]) for edge in report["violation"]["cycle"]] == [
        ("SO", "first", "last"), ("RW", "last", "first")]


def test_a_long_run_of_versions_is_one_edge(lockstep):
    history = [txn("first", "w x 0; w y 1")] + [txn(i, f"w x {i}") for i in range(1, 1000)]
    report = lockstep.check(history + [txn("last", "r y null; w x -1")], "--model", "kvs:psi")
    assert [(edge["kind"], edge["key"]) for edge in report["violation"]["cycle"]] == [("WW", "x"), ("RW", "y")]


def test_a_history_logged_backwards_needs_no_deep_stack(lockstep):
    history = [txn(i, f"r k{i + 1} 1; w k{i} 1") for i in range(50_000)] + [txn("first", "w k50000 1")]
    assert lockstep.check(history, "--model", "kvs:ser")["steps"] == len(history)


@pytest.mark.parametrize("stale, verdict", [("1", "refines"), ("null", "violation")])
def test_large_transactions(lockstep, stale, verdict):
    reads = "; ".join(f"r k{i} {stale if i == 77 else 1}" for i in range(200))
    history = [txn("a", "; ".join(f"w k{i} 1" for i in reversed(range(300)))), txn("b", reads)]
    assert lockstep.check(history, "--model", "kvs:ra")["verdict"] == verdict


def test_transactions_that_wait_for_each_other_fail_at_their_first_line(lockstep):
    history = [txn("waits", "r x 1"), txn("a", "w x 1; r y 1"), txn("b", "w y 1; r x 1")]
    violation = lockstep.check(history, "--model", "isolation:read-committed")["violation"]
    assert (violation["line"], violation["anomaly"]) == (2, "circular information flow")


def test_read_committed_allows_a_second_read_to_differ_but_not_to_be_dirty(lockstep):
    model = ("--model", "isolation:read-committed")
    assert lockstep.check([txn("a", "w x 1"), txn("b", "r x null; r x 1")], *model)["verdict"] == "refines"
    assert lockstep.check([txn("a", "w x 1", "abort"), txn("b", "r x null; r x 1")], *model)["verdict"] == "violation"
    assert lockstep.check([txn("a", "w x 1; r x null")], *model)["verdict"] == "violation"


@pytest.mark.parametrize("stamps", [({}, {}), ({"read_ts": 0, "commit_ts": 1}, {"read_ts": 0})])
def test_the_smallest_clock_error_is_reported(lockstep, stamps):
    history = [txn("a", "w x 1", start=0, end=10, **stamps[0]), txn("b", "r x null", start=4010, end=4020, **stamps[1])]
    report = lockstep.check(history, "--model", "si:realtime")
    assert report["smallest_clock_error"] == 4000 and "--clock-error 4000" in message(report)
    assert lockstep.check(history, "--model", "si:realtime", "--clock-error", 3999)["verdict"] == "violation"
    assert lockstep.check(history, "--model", "si:realtime", "--clock-error", 4000)["verdict"] == "refines"


@pytest.mark.parametrize("keeps, verdict", [(True, "refines"), (False, "violation")])
def test_a_transaction_may_say_that_it_keeps_its_session(lockstep, keeps, verdict):
    history = [txn("a", "w x 1", client=1, read_ts=0, commit_ts=5),
               txn("b", "r x 1", client=1, read_ts=0, keeps_session=keeps)]
    assert lockstep.check(history, "--model", "kvs:ra")["verdict"] == verdict
