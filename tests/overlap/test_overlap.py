"""Traces whose events have `call` and `return`."""
import pytest
from traces import abort, begin, commit, during, read, transaction, write

STORAGE = ("--model", "storage")
WROTE = [during(begin("t1", 1), 0, 1), during(write("t1", "k", "a"), 2, 3)]


def reader(seen, call):
    return [during(begin("t2", 5), call, call + 2), during(read("t2", "k", seen), call + 3, call + 4)]


def test_a_call_may_take_effect_before_its_line(lockstep):
    late_line = during(commit("t1", 2), 10, 30)
    assert lockstep.check([*WROTE, *reader("a", 12), late_line], *STORAGE)["verdict"] == "refines"
    assert lockstep.check([*WROTE, *reader("a", 4), late_line], *STORAGE)["violation"]["line"] == 4


def test_the_clock_error_widens_the_spans(lockstep):
    trace = [*WROTE, *reader("a", 4), during(commit("t1", 2), 10, 30)]
    verdicts = [lockstep.check(trace, *STORAGE, "--clock-error", error)["verdict"] for error in (3, 4)]
    assert verdicts == ["violation", "refines"]


@pytest.mark.parametrize("seen, verdict", [("a", "refines"), (None, "refines"), ("b", "violation")])
def test_a_call_that_never_returned_may_or_may_not_have_happened(lockstep, seen, verdict):
    assert lockstep.check([*WROTE, during(commit("t1", 2), 10), *reader(seen, 20)], *STORAGE)["verdict"] == verdict


def test_a_violation_names_the_overlapping_calls_and_why_each_order_fails(lockstep):
    trace = [*WROTE, during(begin("t2", 1), 4, 5), during(commit("t1", 2), 10, 30),
             during(write("t2", "k", "b"), 11, 20)]
    report = lockstep.check(trace, *STORAGE)
    assert report["violation"]["line"] == 5
    assert any(cause["line"] == 4 and "overlaps it" in cause["role"] for cause in report["violation"]["related"])
    reasons = [order["reason"] for order in report["orders"]]
    assert len(reasons) == 2 and "is still active" in reasons[0] and "above its snapshot" in reasons[1]


def crowd(size):
    """Writers that take one key in turn, in any order, and a read that no order explains."""
    trace = []
    for n in range(size):
        trace += [during(begin(f"t{n}", 1), 0, 900), during(write(f"t{n}", "k", n), 1, 901),
                  during(abort(f"t{n}"), 2, 902)]
    return [*trace, during(begin("r", 1), 1000, 1001), during(read("r", "k", "never"), 902, 1003)]


@pytest.mark.parametrize("budget, words", [(("--timeout", "0.05"), "raise --timeout"),
                                           (("--memory", "64K"), "raise --memory")])
def test_a_search_over_its_budget_is_inconclusive_and_names_the_crowd(lockstep, budget, words):
    assert lockstep.check(crowd(3), *STORAGE)["verdict"] == "violation"
    report = lockstep.check(crowd(40), *STORAGE, *budget)
    assert report["verdict"] == "inconclusive" and words in report["message"]
    assert report["message"].startswith("trace.jsonl:") and "calls that overlap" in report["message"]


def test_a_cut_off_trace_gives_no_false_violation(lockstep):
    whole = (lockstep.folder / lockstep.write("whole.jsonl",
                                              [*WROTE, *reader("a", 12), during(commit("t1", 2), 10, 30)]))
    report = lockstep.check(whole.read_text()[:-9], *STORAGE)
    assert report["verdict"] == "inconclusive" and "a call that is missing" in report["message"]


@pytest.mark.parametrize("event, words", [
    (abort("t1"), 'lacks "call"'),
    ({**abort("t1"), "return": 9}, 'lacks "call"'),
    (during(abort("t1"), 9, 8), "is before"),
    (during(abort("t1"), 1.5, 8), "unsigned 64-bit integer"),
])
def test_bad_times_are_errors(lockstep, event, words):
    message = lockstep.check([*WROTE, event], *STORAGE)["message"]
    assert message.startswith("trace.jsonl:3: ") and words in message


@pytest.mark.parametrize("outcome, verdict", [("pass", "refines"), ("fail", "violation")])
def test_a_long_crowded_trace_gives_one_result_whole_or_streamed(lockstep, outcome, verdict):
    assert lockstep.run(30000, 8, outcome, "timed.jsonl", "ordered.jsonl", program="storage-trace").returncode == 0
    lines = (lockstep.folder / "timed.jsonl").read_text().splitlines(keepends=True)
    lockstep.write("sorted.jsonl", "".join(sorted(lines, key=lambda line: int(line.split('"call":')[1].split(",")[0]))))
    whole = lockstep.report("check", "sorted.jsonl", *STORAGE)
    streamed = lockstep.report("check", "sorted.jsonl", *STORAGE, "--merge-by", "/call")
    assert whole["verdict"] == streamed["verdict"] == verdict and whole["most_overlapping"] == 8
    assert whole.get("violation", {}).get("line") == streamed.get("violation", {}).get("line")
    forgetful = lockstep.report("check", "sorted.jsonl", *STORAGE, "--merge-by", "/call", "--memory", "1M")
    assert forgetful["verdict"] == ("refines" if outcome == "pass" else "inconclusive")


def test_in_a_history_the_lines_of_calls_do_not_order_versions(lockstep):
    logged_late = [transaction("t1", "a", ["w", "x", 2]), transaction("t2", "b", ["w", "x", 1], ["w", "y", 1]),
                   transaction("t3", "c", ["r", "x", 2], ["r", "y", 1])]
    assert lockstep.check(logged_late, "--model", "kvs:si")["verdict"] == "violation"
    assert lockstep.check([during(txn, 0, 9) for txn in logged_late], "--model", "kvs:si")["verdict"] == "refines"


def grant(node, now, token):
    return {"event": "grant", "node": node, "now": now, "until": now + 50, "token": token}


def test_a_users_own_model_is_searched_too(lockstep):
    def verdict(release_call):
        trace = [during(grant(1, 0, 1), 0, 1), during(grant(2, 10, 2), 10, 20),
                 during({"event": "release", "node": 1}, release_call, 30)]
        return lockstep.report("check", lockstep.write("t.jsonl", trace), "--model", "lease",
                               program="lease")["verdict"]

    assert [verdict(20), verdict(21)] == ["refines", "violation"]
