"""The mapping eiger-port-plus, on runs written out event by event."""
import pytest

MAPPING = ["--mapping", "eiger-port-plus"]


def event(name, client, **fields):
    return {"event": name, "client": client, **fields}


def write(client, cts, **writes):
    return [event("cl_write_invoke", client, writes=writes),
            *(event("prepare_write", client, key=key) for key in writes),
            event("cl_write_commit", client, cts=cts),
            *(event("commit_write", client, key=key) for key in writes),
            event("cl_write_done", client)]


def read(client, gst, **values):
    return [event("cl_read_invoke", client, keys=list(values), gst=gst),
            *(event("cl_read", client, key=key, value=value) for key, value in values.items()),
            event("cl_read_done", client)]


@pytest.mark.parametrize("before, right, wrong", [
    pytest.param(write(0, 9, x="late") + write(1, 4, x="early"), read(2, 9, x="late"), read(2, 9, x="early"),
                 id="commits are ordered by cts"),
    pytest.param(write(10, 4, x=10) + write(9, 4, x=9), read(0, 4, x=10), read(0, 4, x=9),
                 id="ties go to the greater client, as a number"),
    pytest.param(write(1, 5, x=1), read(0, 4, x=None), read(0, 4, x=1), id="others' versions above gst are unseen"),
    pytest.param(write(0, 5, x=1), read(0, 0, x=1), read(0, 0, x=None), id="own versions are seen"),
    pytest.param(write(1, 3, x=1, y=[1]), read(0, 3, x=1, y=[1]), read(0, 3, x=1, y=None), id="writes are atomic"),
])
@pytest.mark.parametrize("model", ["kvs:tccv", "kvs:ra"])
def test_a_wrong_read_shows_at_its_end(lockstep, before, right, wrong, model):
    assert lockstep.check(before + right, *MAPPING, "--model", model)["verdict"] == "refines"
    report = lockstep.check(before + wrong, *MAPPING, "--model", model)
    assert report["verdict"] == "violation"
    assert report["violation"]["line"] == len(before + wrong)


def test_a_commit_must_be_above_every_gst_that_was_used(lockstep):
    taken = [event("cl_read_invoke", 0, keys=["y"], gst=5)]
    assert lockstep.check(taken + write(1, 6, x=1), *MAPPING)["verdict"] == "refines"
    violation = lockstep.check(taken + write(1, 5, x=1), *MAPPING)["violation"]
    assert (violation["clause"], violation["line"]) == ("commit-above-gst", 4)
    assert [cause["line"] for cause in violation["related"]] == [1]


def test_a_view_may_not_lose_a_version(lockstep):
    before = write(1, 3, x=1) + read(0, 5, y=None)
    assert lockstep.check(before + read(0, 3, x=1), *MAPPING)["verdict"] == "refines"
    violation = lockstep.check(before + read(0, 2, y=None), *MAPPING)["violation"]
    assert (violation["clause"], violation["line"]) == ("view-extends", len(before) + 1)
    assert [cause["line"] for cause in violation["related"]] == [3, 6]


def test_a_client_commits_in_its_own_order(lockstep):
    assert lockstep.check(write(0, 5, x=1) + write(0, 6, y=1), *MAPPING)["verdict"] == "refines"
    assert lockstep.check(write(0, 5, x=1) + write(0, 4, y=1), *MAPPING)["verdict"] == "violation"


def test_a_run_with_no_commit_is_inconclusive(lockstep):
    assert lockstep.check(write(0, 2, x=1)[:2], *MAPPING)["verdict"] == "inconclusive"


INVOKE = event("cl_read_invoke", 0, keys=["x"], gst=0)
ANSWER = event("cl_read", 0, key="x", value=None)


@pytest.mark.parametrize("events, cause", [
    ([event("cl_read_done", 0)], "no open cl_read_invoke"),
    ([INVOKE, event("cl_write_commit", 0, cts=2)], "no open cl_write_invoke"),
    ([INVOKE, INVOKE], "before the cl_read_done"),
    ([INVOKE, event("cl_read_done", 0)], "no cl_read of the key x"),
    ([INVOKE, ANSWER, ANSWER], "not waiting for the key x"),
    ([INVOKE, event("cl_read", 0, key="y", value=1)], "not waiting for the key y"),
    ([INVOKE, event("cl_read", 0, key="x", vaule=1)], "value"),
    ([event("cl_read_invoke", 0, keys=[], gst=0)], "at least one key"),
    ([event("cl_read_invoke", 0, keys=[1, "1"], gst=0)], "twice"),
    ([event("cl_read_invoke", 0, keys=["x"], gst=[1, 2])], "one integer"),
    ([event("cl_write_invoke", 0, writes=["x"])], "must be an object"),
    ([event("cl_write_done", -1)], "negative"),
    ([event("prepare_write", "alice", key="x")], "client"),
    ([event("prepare_write", 0)], "key"),
    ([event("cl_raed", 0)], "cl_raed"),
])
def test_malformed_runs_are_errors(lockstep, events, cause):
    report = lockstep.check(events, *MAPPING)
    assert report["verdict"] == "error"
    assert f"trace.jsonl:{len(events)}:" in report["message"]
    assert cause in report["message"]


def test_it_needs_a_model_of_histories(lockstep):
    assert "kvs:tccv" in lockstep.check([INVOKE], *MAPPING, "--model", "storage")["message"]
