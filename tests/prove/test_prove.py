"""The command prove."""
import json
import signal
import subprocess
import time

import pytest

STORAGE = ["storage", "--set", "keys=1"]
ENDLESS = ["prove", "storage", "--against", "kvs:ra", "--set", "keys=4", "--set", "txns=5"]


def results(report):
    return {row["obligation"]: row["result"] for row in report["obligations"]}


def test_storage_refines_si_for_all_timestamps(lockstep):
    report = lockstep.report("prove", *STORAGE, "--against", "kvs:si")
    assert report["verdict"] == "refines"
    assert "all timestamps" in report["message"] and "complete" in report["message"]
    assert "max_ts" not in report["bounds"]
    stutters = [f"{action}/stutter" for action in ["begin", "read", "write", "remove", "prepare", "abort"]]
    names = ["initial-states", "commit/guard-strengthening", "commit/update-correspondence", *stutters]
    assert results(report) == dict.fromkeys(names, "proved")


@pytest.mark.parametrize("options, verdict", [
    (["--against", "kvs:si", "--set", "ignore_prepare=any"], "violation"),
    (["--against", "kvs:si", "--fault", "stale-snapshot"], "violation"),
    (["--fault", "stale-snapshot"], "violation"),
    (["--against", "kvs:ser", "--set", "keys=2"], "violation"),
    (["--against", "kvs:ser"], "refines"),
    (["--set", "stable=true", "--set", "txns=1"], "refines"),
])
def test_prove_and_explore_agree_on_storage(lockstep, options, verdict):
    keys = [] if "keys=2" in options else ["--set", "keys=1"]
    proved, explored = (lockstep.report(engine, "storage", *keys, "--set", "max_ts=3", *options)
                        for engine in ["prove", "explore"])
    assert proved["verdict"] == explored["verdict"] == verdict
    assert len(proved.get("run", [])) == len(explored.get("run", []))


def test_a_counterexample_is_saved_as_a_trace_that_check_refuses(lockstep):
    report = lockstep.report("prove", *STORAGE, "--against", "kvs:si", "--set", "ignore_prepare=any",
                             "--counterexample", "run.jsonl")
    assert results(report)["commit/guard-strengthening"] == "refuted"
    assert lockstep.report("check", "run.jsonl", "--model", "kvs:si")["violation"] == report["violation"]


def test_eiger_is_proved_for_skewed_clocks(lockstep):
    report = lockstep.report("prove", "eiger-port-plus", "--against", "kvs:tccv")
    assert (report["verdict"], report["bounds"]["clocks"]) == ("refines", "skewed")
    assert all(action["fires"] for action in report["actions"]) and len(report["actions"]) == 9
    faulty = lockstep.report("prove", "eiger-port-plus", "--against", "kvs:tccv", "--fault", "lst-ignores-pending",
                             "--set", "txns=3")
    assert faulty["verdict"] == "violation"


@pytest.mark.parametrize("subject, claims", [
    (["storage", "--set", "txns=3", "--set", "ignore_prepare=any", "--set", "stable=true"],
     {"repeatable-reads", "no-overlapping-writers"}),
    (["eiger-port-plus"], {"gst-within-known-lst", "known-lst-within-lst", "lst-within-clock", "lst-within-pending"}),
])
def test_safety_by_induction(lockstep, subject, claims):
    report = lockstep.report("prove", *subject, "--inductive")
    assert report["verdict"] == "refines"
    assert claims <= set(report["invariants"])
    assert set(results(report).values()) == {"proved"}


@pytest.mark.parametrize("fault, invariant", [("gst-is-max", "gst-within-known-lst"),
                                              ("lst-ignores-pending", "lst-within-pending")])
def test_a_failed_induction_is_a_violation_once_a_run_confirms_it(lockstep, fault, invariant):
    report = lockstep.report("prove", "eiger-port-plus", "--inductive", "--fault", fault)
    assert report["violation"]["clause"] == invariant


def test_a_failed_induction_is_otherwise_inconclusive(lockstep):
    report = lockstep.report("prove", *STORAGE, "--against", "kvs:si", "--inductive")
    assert report["verdict"] == "inconclusive"
    assert report["induction_state"] and "refuted" in results(report).values()


def test_depth_says_what_was_proved(lockstep):
    command = ["prove", "kvs:si", "--against", "kvs:psi", "--set", "txns=3", "--depth"]
    report = lockstep.report(*command, 2)
    assert (report["verdict"], report["depth"]) == ("inconclusive", 2)
    assert "at most 2 steps" in report["message"]
    assert set(results(report).values()) == {"open"}
    assert lockstep.report(*command, 3)["verdict"] == "refines"


def test_actions_that_cannot_fire_are_reported(lockstep):
    report = lockstep.report("prove", *STORAGE, "--set", "max_ts=1")
    assert report["verdict"] == "refines"
    assert "prepare and commit cannot fire" in report["warnings"][0]
    assert lockstep.report("prove", *STORAGE, "--set", "max_ts=1", "--against", "kvs:si")["verdict"] == "inconclusive"


def test_a_timeout_is_inconclusive(lockstep):
    report = lockstep.report(*ENDLESS, "--timeout", 0.3)
    assert report["verdict"] == "inconclusive" and "time limit" in report["message"]


def test_ctrl_c_stops_the_proof(lockstep):
    with subprocess.Popen([lockstep.build / "lockstep", *ENDLESS, "--json", "--smt2", "scripts"], cwd=lockstep.folder,
                          stdout=subprocess.PIPE) as process:
        while process.poll() is None and not (lockstep.folder / "scripts").exists():
            time.sleep(0.01)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in json.loads(process.communicate()[0])["message"]
    assert process.returncode == 3


@pytest.mark.parametrize("command, obligation, answer", [
    (["kvs:si", "--against", "kvs:psi"], "commit.guard-strengthening", "unsat"),
    (["kvs:si", "--against", "kvs:ser"], "commit.guard-strengthening", "sat"),
    (["eiger-port-plus", "--inductive"], "commit_write.invariants", "unsat"),
    (["eiger-port-plus", "--inductive", "--fault", "lst-ignores-pending"], "commit_write.invariants", "sat"),
])
def test_cvc5_confirms_the_exported_obligations(lockstep, command, obligation, answer):
    report = lockstep.report("prove", *command, "--smt2", "scripts")
    assert len(list((lockstep.folder / "scripts").iterdir())) == len(report["obligations"])
    script = (lockstep.folder / "scripts" / f"{obligation}.smt2").read_text()
    assert "declare-fun" in script and f"(set-info :status {answer})" in script
    unhinted = script.replace(f"(set-info :status {answer})", "")
    done = subprocess.run(["cvc5", "--lang", "smt2"], input=unhinted, capture_output=True, text=True, timeout=120)
    assert done.stdout.strip() == answer, done.stderr
    assert "already holds" in lockstep.report("prove", *command, "--smt2", "scripts")["message"]


@pytest.mark.parametrize("command, cause", [
    (["sharded"], "explored, but not proved"),
    (["storage", "--against", "isolation:snapshot"], "lockstep explore"),
    (["kvs:si", "--against", "storage"], "kvs: level"),
    (["kvs:si", "--against", "kvs:sii"], "kvs:si"),
    (["eiger-port", "--fault", "gst-is-mx"], "gst-is-max"),
    (["storage", "--set", "key=1"], "keys"),
    (["storage", "--depth", 0], "--depth"),
    (["storage", "--counterexample", "missing/run.jsonl"], "missing/run.jsonl"),
])
def test_bad_usage_is_an_error(lockstep, command, cause):
    report = lockstep.report("prove", *command)
    assert report["verdict"] == "error" and cause in report["message"]


@pytest.mark.parametrize("method", [[], ["--inductive"]])
def test_a_users_design_is_proved_until_a_guard_is_weakened(lockstep, method):
    command = ["prove", "lock-design", "--against", "lease", *method]
    assert lockstep.report(*command, program="lease")["verdict"] == "refines"
    report = lockstep.report(*command, "--fault", "extend-late", "--counterexample", "run.log", program="lease")
    assert results(report)["extended/guard-strengthening"] == "refuted"
    checked = lockstep.report("check", "run.log", "--mapping", "lock-service", program="lease")
    assert checked["violation"]["clause"] == "in-time"
