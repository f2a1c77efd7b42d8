"""The storage-history mapping."""
import json

import pytest

from shorthand import message


def call(event, txn, **fields):
    return {"event": event, "txn": txn, **fields}


WRITER = [call("begin", "w", read_ts=1), call("write", "w", key="k", value="v"), call("prepare", "w", prepare_ts=2)]


def check(lockstep, trace):
    return lockstep.check(trace, "--mapping", "storage-history")


def test_calls_become_operations(lockstep):
    trace = [call("begin", "t", read_ts=1), call("read", "t", key="a", status="prepare_conflict"),
             call("read", "t", key="a"), call("remove", "t", key="b", status="not_found"),
             call("write", "t", key="c", value=1), call("remove", "t", key="c"), {"event": "set_stable", "ts": 1},
             call("commit", "t", commit_ts=2, state={"all_durable": 2}),
             call("begin", "t", read_ts=2), call("write", "t", key="c", value=2, status="rollback"), call("abort", "t")]
    done = lockstep.run("map", lockstep.write("trace.jsonl", trace), "--mapping", "storage-history")
    assert [json.loads(line) for line in done.stdout.splitlines()] == [
        call("commit", "t", ops=[["r", "a", None], ["r", "b", None], ["w", "c", 1], ["w", "c", None]],
             read_ts=1, commit_ts=2),
        call("abort", "t", ops=[], read_ts=2)]


@pytest.mark.parametrize("commit_ts, verdict", [(4, "refines"), (3, "violation")])
def test_ignoring_a_prepare_can_break_snapshot_isolation(lockstep, commit_ts, verdict):
    trace = WRITER + [call("begin", "r", read_ts=3, ignore_prepare=True), call("read", "r", key="k"),
                      call("commit", "r"), call("commit", "w", commit_ts=commit_ts)]
    assert lockstep.check(trace, "--model", "storage")["verdict"] == "refines"
    assert check(lockstep, trace)["verdict"] == verdict


def test_a_read_from_a_transaction_that_never_ends_is_inconclusive(lockstep):
    trace = WRITER + [call("begin", "r", read_ts=3), call("read", "r", key="k", value="v"), call("commit", "r")]
    assert check(lockstep, trace)["verdict"] == "inconclusive"


@pytest.mark.parametrize("event, cause", [({"event": "rollback_to_stable"}, "undoes commits"),
                                          (call("read", "other", key="k"), "not active"),
                                          (call("begin", "w", read_ts=1), "already active"),
                                          (call("commit", "w"), "commit_ts")])
def test_what_is_no_history_is_an_error(lockstep, event, cause):
    report = check(lockstep, WRITER + [event])
    assert report["verdict"] == "error" and "trace.jsonl:4" in message(report) and cause in message(report)
