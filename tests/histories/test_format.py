"""The history format: its forms, what it leaves open, and bad input."""
import json
import signal
import subprocess

import pytest

from shorthand import cited, message, txn

LOST_UPDATE = [txn("a", "r x null; w x 1"), txn("b", "r x null; w x 2")]
GUESS = ("--set", "version_order=guess")


def check(lockstep, history, *args, model="kvs:si"):
    return lockstep.check(history, "--model", model, *args)


def spread(name, event, **fields):
    return {"event": event, "txn": name, **fields}


@pytest.mark.parametrize("status, verdict", [("ok", "violation"), ("rollback", "refines")])
def test_a_line_for_each_operation(lockstep, status, verdict):
    history = [spread("a", "begin", client=1), spread("b", "read", key="x", status="not_found"),
               spread("a", "read", key="x"), spread("a", "write", key="x", value={"n": [1]}),
               spread("b", "write", key="x", value="two", status=status), spread("a", "commit"), spread("b", "commit")]
    report = check(lockstep, history)
    assert report["verdict"] == verdict
    assert verdict == "refines" or (report["violation"]["line"], cited(report)) == (7, [6])


def test_a_transaction_that_never_ends_is_unknown(lockstep):
    history = [spread("a", "write", key="x", value=1), spread("a", "write", key="y", value=1)]
    assert check(lockstep, history + [txn("b", "r x 1; r y 1")])["steps"] == 2
    assert check(lockstep, history + [txn("b", "r x null; r y null")])["steps"] == 1
    assert check(lockstep, history + [txn("b", "r x 1; r y null")])["verdict"] == "violation"


def test_an_unknown_outcome_needs_a_timestamp_where_others_have_them(lockstep):
    reader = txn("b", "r x 1", read_ts=5)
    report = check(lockstep, [txn("a", "w x 1", "unknown"), reader])
    assert report["verdict"] == "inconclusive" and "commit_ts" in message(report)
    assert check(lockstep, [txn("a", "w x 1", "unknown", commit_ts=5), reader])["verdict"] == "refines"
    assert check(lockstep, [txn("a", "w x 1", "unknown", commit_ts=6), reader])["verdict"] == "violation"


def test_an_unknown_outcome_may_land_late(lockstep):
    history = [txn("a", "w x 1", "unknown"), txn("b", "w x 2", client=1), txn("c", "r x 1", client=1)]
    assert check(lockstep, history)["verdict"] == "refines"


@pytest.mark.parametrize("written, read, equal", [
    ("1", "1.0", True), ('"1"', "1", False), ('{"a":1,"b":2}', '{"b":2,"a":1}', True), ("[1,[2]]", "[1,[2.0]]", True),
    ("[1,2]", "[1]", False), ("[1,2]", "[2,1]", False), ('"a long text"', '"a long text"', True),
    ('"a long text"', '"a long test"', False), ('"a"', '"a\\u0000"', False), ("true", '"true"', False),
    (str(2**62), str(2**62), True), (str(2**62), "0", False), (str(2**70), str(2**70 + 1), False),
])
def test_values_compare_as_json(lockstep, written, read, equal):
    report = check(lockstep, [txn("a", f"w x {written}"), txn("b", f"r x {read}")])
    assert report["verdict"] == ("refines" if equal else "violation")
    assert equal or report["violation"]["actual"] == json.loads(read)


def test_keys_compare_as_text(lockstep):
    assert check(lockstep, [spread("a", "commit", ops=[["W", 7, 1]]), txn("b", "read 7 1")])["verdict"] == "refines"


@pytest.mark.parametrize("value", ["0", '"none"', "[0,0]"])
def test_the_initial_value(lockstep, value):
    history = [txn("a", f"r x {value}")]
    assert f"--initial-value {value}" in message(check(lockstep, history))
    assert check(lockstep, history, "--initial-value", value)["verdict"] == "refines"


def test_reported_state(lockstep):
    history = [txn("a", "w x 1", state={"latest": {"x": 1, "y": None}}), txn("b", "w y 2", state={"latest": {"x": 1}})]
    assert check(lockstep, history)["state_checks"] == 2
    report = check(lockstep, history + [txn("c", "w z 3", state={"latest": {"y": 1}})])
    violation = report["violation"]
    assert (violation["obligation"], violation["expected"], violation["actual"], cited(report)) == ("update", 2, 1, [2])


def test_the_order_of_versions(lockstep):
    history = [txn("a", "w x 2"), txn("b", "w x 1; w y 1"), txn("c", "r x 2; r y 1")]
    assert "version_order=guess" in message(check(lockstep, history))
    assert check(lockstep, history, *GUESS)["verdict"] == "refines"
    for first, verdict in [(2, "refines"), (1, "violation")]:
        history[0]["commit_ts"], history[1]["commit_ts"] = first, 1
        assert check(lockstep, history)["verdict"] == verdict


def test_a_lost_update_needs_no_order(lockstep):
    assert "version_order" not in message(check(lockstep, LOST_UPDATE))
    assert check(lockstep, LOST_UPDATE, *GUESS)["violation"]["anomaly"] == "lost update"
    assert check(lockstep, LOST_UPDATE, *GUESS, model="kvs:cp")["verdict"] == "refines"


def test_a_failure_that_rests_on_a_guess_is_inconclusive(lockstep):
    report = check(lockstep, [txn("a", "w x 1; w y 1"), txn("b", "w x 2; w y 2"), txn("c", "r x 1; r y 2")], *GUESS)
    assert report["verdict"] == "inconclusive" and "is a guess" in message(report)


def test_a_write_follows_what_it_read_and_what_its_client_wrote(lockstep):
    for writers in [[txn("a", "w x 1"), txn("b", "r x 1; w x 2; w y 2")],
                    [txn("a", "w x 1", client=1), txn("b", "w x 2; w y 2", client=1)]]:
        history = [txn("blind", "w x 9"), *writers, txn("c", "r x 1; r y 2")]
        assert check(lockstep, history, *GUESS)["violation"]["line"] == 4


def test_repeated_values(lockstep):
    writers = [txn("a", "w x 1; w y 1"), txn("b", "w x 2; w y 2"), txn("c", "w x 1; w y 3")]
    assert check(lockstep, writers + [txn("d", "r x 1; r y 1")])["verdict"] == "refines"
    report = check(lockstep, writers + [txn("d", "r x 1; r y 2")])
    assert report["verdict"] == "violation" and "every other choice" in message(report)


@pytest.mark.parametrize("reads, anomaly", [
    (["r l [3,1,2]", "r l [3]", "r l []", "r l null"], None),
    (["append l 5; r l [3,1,2,5]"], None),
    (["r l [3,1,2]", "r l [1,2]"], "incompatible order"),
    (["r l [3,3]"], "duplicate element"),
    (["r l [4]"], "aborted read"),
    (["r l [9]"], "garbage read"),
    (["r l 3"], "garbage read"),
    (["r l [1,3,2]"], "interleaved appends"),
    (["r l [2,1]"], "interleaved appends"),
    (["r l [3,1]"], "intermediate read"),
    (["append l 5; r l [3]"], "own write unseen"),
    (["r l [3]; r l [3,1,2]"], "non-repeatable read"),
    (["r l [3,1,2]", "r l [3]; append l 5"], "lost update"),
])
def test_lists(lockstep, reads, anomaly):
    history = [txn("a", "append l 1; append l 2"), txn("b", "append l 3"), txn("c", "append l 4", "abort")]
    history += [txn(i, ops) for i, ops in enumerate(reads)]
    for args in [(), GUESS]:
        report = check(lockstep, history, *args)
        if anomaly is None:
            assert report["verdict"] == "refines"
        else:
            assert (report["violation"]["anomaly"], report["violation"]["line"]) == (anomaly, len(history))


@pytest.mark.parametrize("read, verdict", [("[1,2,3]", "refines"), ("[2,1,3]", "violation"), ("[1,3]", "violation")])
def test_lists_must_agree_with_timestamps(lockstep, read, verdict):
    history = [txn(i, f"append l {i}", read_ts=i - 1, commit_ts=i) for i in (1, 2, 3)]
    assert check(lockstep, history + [txn("r", f"r l {read}", read_ts=3)])["verdict"] == verdict


def test_an_element_that_is_appended_twice_gives_no_order(lockstep):
    history = [txn("a", "append l 1"), txn("b", "append l 1"), txn("c", "r l [1,1]")]
    assert check(lockstep, history)["verdict"] == "inconclusive"
    assert check(lockstep, [txn("a", "append l 1", "abort"), history[1], txn("c", "r l [1]")])["verdict"] == "refines"


def test_a_view_may_not_hold_an_aborted_transaction(lockstep):
    report = check(lockstep, [txn("a", "w x 1", "abort"), txn("b", "w y 1", view=["a"])])
    assert report["violation"]["clause"] == "view-committed"


@pytest.mark.parametrize("history, model, line, cause", [
    ([txn("a", "r x null"), txn("b", "r x null", read_ts=1)], "kvs:si", 1, 'lacks "read_ts"'),
    ([txn("a", "r x null", view=[]), txn("b", "r x null")], "kvs:si", 2, 'lacks "view"'),
    ([txn("a", "w x 1", read_ts=1)], "si:plain", 1, 'lacks "commit_ts"'),
    ([txn("a", "w x 1", start=1)], "si:strong", 1, 'lacks "end"'),
    ([txn("a", "w x 1", start=2, end=1)], "si:realtime", 1, "before its"),
    ([txn("a", "w x 1", view=["nobody"])], "kvs:ra", 1, "nobody"),
    ([txn("a", "w x 1"), txn("b", "append x 2")], "kvs:si", 2, "both written and appended"),
    ([txn("a", "cas x 1")], "kvs:si", 1, "cas"),
    ([spread("a", "commit", ops=[["w", "x"]])], "kvs:si", 1, "an operation must be"),
    ([spread("a", "commit", opps=[])], "kvs:si", 1, "opps"),
    ([spread("a", "begin"), spread("a", "begin")], "kvs:si", 2, "begins again"),
    ([txn("a", "w x 1", state={"lastest": {}})], "kvs:si", 1, "latest"),
])
def test_bad_input(lockstep, history, model, line, cause):
    report = check(lockstep, history, model=model)
    assert report["verdict"] == "error" and f"trace.jsonl:{line}:" in message(report) and cause in message(report)


def test_a_misspelt_field_draws_a_warning(lockstep):
    assert "client" in check(lockstep, [txn("a", "w x 1", clinet=1)])["warnings"][0]


@pytest.mark.parametrize("history", [[txn("a", "w x 1", "abort")], [txn("a", "w x 1", "unknown")], [txn("a", "")]])
def test_nothing_to_check_is_no_pass(lockstep, history):
    assert check(lockstep, history)["verdict"] == "inconclusive"


@pytest.mark.parametrize("history, verdict", [
    (LOST_UPDATE, "violation"),
    ([txn("a", "w x 1", "abort"), txn("b", "r x 1")], "violation"),
    ([txn("b", "r x 1")], "inconclusive"),
    ([txn("b", "r x 1", read_ts=2)], "inconclusive"),
    ([txn("a", "append x 1"), txn("b", "r x [1,2]")], "inconclusive"),
])
def test_a_cut_off_line_might_have_held_the_writer(lockstep, history, verdict):
    text = "".join(json.dumps(event) + "\n" for event in history) + '{"event": "comm'
    assert check(lockstep, text)["verdict"] == verdict


def test_a_followed_history_fails_without_waiting_for_its_end(lockstep):
    lockstep.write("trace.jsonl", [txn("early", "r y 5"), *LOST_UPDATE, txn("late", "w y 5")])
    command = [lockstep.build / "lockstep", "check", "trace.jsonl", "--model", "kvs:si", "--follow", "--json"]
    with subprocess.Popen(command, cwd=lockstep.folder, stdout=subprocess.PIPE) as follower:
        try:
            report = json.loads(follower.communicate(timeout=120)[0])
        finally:
            follower.send_signal(signal.SIGKILL)
    assert (report["violation"]["line"], report["events"]) == (3, 3)
