"""The jepsen and chronos mappings."""
import json

import pytest


def history(*operations):
    """Each operation is `TYPE PROCESS VALUE`, and then any further members."""
    form = "{{:type :{}, :f :txn, :process {}, :value {}}}\n"
    return "".join(form.format(*text.split(" ", 2)) for text in operations)


def serial(*transactions):
    """Each is `TYPE VALUE`, run by a process of its own."""
    parts = [(number, *text.split(" ", 1)) for number, text in enumerate(transactions)]
    return history(*[f"{kind} {number} {value}" for number, end, value in parts for kind in ("invoke", end)])


def steps(lockstep, log, mapping="jepsen"):
    done = lockstep.run("map", lockstep.write("log", log), "--mapping", mapping)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_invocations_are_paired_with_their_completions(lockstep):
    found = steps(lockstep, history("invoke 0 [[:r :x nil]] :time 1", "invoke 1 [[:w :x 1]] :time 2",
                                    "info :nemesis nil",
                                    "invoke 2 [[:w :x 2]]", "invoke 3 [[:w :x 3]]", "ok 0 [[:r :x 1]] :time 5 :index 9",
                                    "info 1 nil", "fail 2 nil"))
    assert [(step["event"], step["client"], step["ops"], step.get("start"), step.get("end")) for step in found] == [
        ("commit", 0, [["r", "x", 1]], 1, 5), ("unknown", 1, [["w", "x", 1]], 2, None),
        ("abort", 2, [["w", "x", 2]], None, None), ("unknown", 3, [["w", "x", 3]], None, None)]
    assert [step["txn"] for step in found] == ["T9", "L7", "L8", "L5"]


def test_the_databases_timestamps_are_not_mixed_with_the_clients_clock(lockstep):
    commit, unknown = steps(lockstep, history("invoke 0 [] :time 1",
                                              "ok 0 [] :time 2 :start-timestamp 7 :commit-timestamp 8",
                                              "invoke 0 [] :time 3"))
    assert (commit["start"], commit["end"], commit["commit_ts"]) == (7, 8, 8)
    assert "read_ts" not in commit and "start" not in unknown


def test_json_reads_like_edn(lockstep):
    events = [{"type": kind, "f": "txn", "process": 0, "value": [["append", 1, 2]]} for kind in ("invoke", "ok")]
    assert steps(lockstep, events) == steps(lockstep, serial("ok [[:append 1 2]]"))


@pytest.mark.parametrize("transactions, verdict", [
    (["ok [[:w 1 1]]", "ok [[:r 1 1]]"], "refines"), (["info [[:w 1 1]]", "ok [[:r 1 1]]"], "refines"),
    (["fail [[:w 1 1]]", "ok [[:r 1 1]]"], "violation"),
    (["ok [[:r 1 nil] [:w 1 1]]", "ok [[:r 1 nil] [:w 1 2]]"], "violation"),
    (["ok [[:r 1 []]]"], "refines"), (["ok [[:w 1 []]]", "ok [[:r 1 []] [:w 1 2]]"], "refines"),
    (["ok [[:append 1 2]]", "ok [[:append 1 1]]", "ok [[:r 1 [1 2]]]", "ok [[:r 1 [1]]]"], "refines"),
    (["ok [[:append 1 2]]", "ok [[:append 1 1]]", "ok [[:r 1 [1 2]]]", "ok [[:r 1 [2]]]"], "violation"),
    (["ok [[:append 1 1]]", "ok [[:r 1 [1 1]]]"], "violation"),
    (["fail [[:append 1 1]]", "ok [[:r 1 [1]]]"], "violation"),
    (["ok [[:append 1 1] [:append 1 2]]", "ok [[:append 1 3]]", "ok [[:r 1 [1 2 3]]]"], "refines"),
    (["ok [[:append 1 1] [:append 1 2]]", "ok [[:append 1 3]]", "ok [[:r 1 [1 3 2]]]"], "violation"),
    (["ok [[:append 1 1] [:append 1 2]]", "ok [[:r 1 [2 1]]]"], "violation"),
])
def test_jepsen_verdicts(lockstep, transactions, verdict):
    assert lockstep.check(serial(*transactions), "--mapping", "jepsen")["verdict"] == verdict


@pytest.mark.parametrize("operation, cause", [("invoke 0 5", "must be a transaction"), ("done 0 []", "invoke"),
                                              ("invoke 0 [[:cas 1 2]]", "cas"),
                                              ("ok 0 [[:r 1]]", "must be a transaction")])
def test_another_workload_is_refused(lockstep, operation, cause):
    message = lockstep.check(history(operation), "--mapping", "jepsen")["message"]
    assert message.startswith("trace.jsonl:1:") and cause in message


def test_a_history_does_not_fit_the_storage_model(lockstep):
    assert "needs a kvs:" in lockstep.check("", "--mapping", "jepsen", "--model", "storage")["message"]


def chronos(snapshot):
    return [{"tid": 1, "sid": 1, "sts": {"p": 1, "l": 0}, "cts": {"p": 2, "l": 5}, "ops": [{"t": "w", "k": 1, "v": 9}]},
            {"tid": 2, "sid": 2, "sts": {"p": 2, "l": snapshot}, "cts": {"p": 3, "l": 0}, "ops": [{"t": "R", "k": 1}]}]


def test_chronos_orders_by_both_parts_of_a_timestamp(lockstep):
    assert lockstep.check(json.dumps(chronos(4)), "--mapping", "chronos")["verdict"] == "refines"
    assert lockstep.check(json.dumps(chronos(5)), "--mapping", "chronos")["verdict"] == "violation"
    assert steps(lockstep, chronos(4), "chronos")[1] == {"event": "commit", "txn": 2, "client": 2,
                                                         "ops": [["r", 1, None]],
                                                         "read_ts": [2, 4], "commit_ts": [3, 0]}


def test_chronos_names_a_missing_field(lockstep):
    log = json.dumps(chronos(4)).replace('"v"', '"x"')
    assert 'lacks "v"' in lockstep.check(log, "--mapping", "chronos")["message"]
