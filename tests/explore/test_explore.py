"""`lockstep explore` on the subjects storage and sharded, and on a user's own."""
import json
import signal
import subprocess
import time
from pathlib import Path

import pytest

HUGE = "storage txns=5 keys=4 max_ts=9"


def words(command):
    """A bare NAME=VALUE stands for --set NAME=VALUE."""
    return [part for word in command.split()
            for part in (["--set", word] if "=" in word and not word.startswith("-") else [word])]


def explore(lockstep, command, **options):
    return lockstep.report("explore", *words(command), **options)


def history(lockstep, name):
    return [json.loads(line) for line in (lockstep.folder / name).read_text().splitlines()]


# Each count is TLC's, on the published specification.
@pytest.mark.parametrize("command, states, depth", [
    ("storage keys=1 txns=1 max_ts=2", 47, 7),
    ("storage", 222368, 19),
    ("storage ignore_prepare=any", 490360, 19),
    ("storage ignore_prepare=any --symmetry", 132981, 19),
    ("storage keys=1 txns=3 max_ts=2 --symmetry", 15584, 19),
    ("sharded txns=1 max_ts=1", 2224, 18),
    ("sharded max_ts=1 max_ops=1", 2144, 13),
    ("sharded max_ops=1 read_concern=majority --symmetry", 310, 13),
    ("sharded shards=3 keys=3 txns=1 max_ts=1 max_ops=3 --symmetry", 17563, 24),
    ("sharded shards=3 txns=1 read_concern=majority", 6780, 18),
    ("sharded shards=1 keys=1 read_concern=majority-blocking write_conflicts=false", 2256, 17),
    ("sharded txns=3 max_ops=1 read_concern=majority-blocking --symmetry", 4522, 19),
])
def test_state_counts(lockstep, command, states, depth):
    report = explore(lockstep, command)
    assert (report["verdict"], report["states"], report["depth"]) == ("refines", states, depth)
    assert 0 < report["collision_probability"] < 1e-6
    assert sum(row["transitions"] for row in report["actions"]) == report["transitions"]


def test_the_stable_setting_adds_the_last_three_actions(lockstep):
    plain, marked = (explore(lockstep, f"storage keys=1 max_ts=2 stable={on}") for on in ["false", "true"])
    assert marked["verdict"] == "refines"
    added = {row["action"] for row in marked["actions"]} - {row["action"] for row in plain["actions"]}
    assert added == {"set_stable", "set_oldest", "rollback_to_stable"}


def test_table_one_and_its_permissiveness(lockstep):
    report = explore(lockstep, "sharded read_concern=majority-blocking --symmetry --against isolation:read-committed "
                               "--permissiveness --versus=read_concern=majority")
    assert (report["verdict"], report["states"], report["depth"]) == ("refines", 1967907, 35)
    assert (report["histories"], report["history_classes"], report["allowed_history_classes"]) == (378, 178, 195)
    assert report["permissiveness"] == 0.913
    assert len(report["unreached"]) == 195 - 178
    assert report["only_here"] == []
    assert len(report["only_versus"]) == 5
    assert {"history": "t1: r(k1)=none r(k1)=t2 | t2: w(k1)"} in report["only_versus"]


def test_classes_of_histories_do_not_depend_on_symmetry(lockstep):
    whole, reduced = (explore(lockstep, f"sharded max_ops=1 {option}") for option in ["", "--symmetry"])
    assert whole["history_classes"] == reduced["history_classes"] <= reduced["histories"] < whole["histories"]


@pytest.mark.parametrize("command, model", [
    ("sharded read_concern=majority --symmetry", "isolation:snapshot"),
    ("sharded shards=1 keys=1 --symmetry write_conflicts=false", "isolation:snapshot"),
    ("sharded shards=1 --symmetry", "isolation:serializable"),
    ("storage keys=1 ignore_prepare=any", "kvs:si"),
    ("storage keys=1 ignore_prepare=any", "isolation:snapshot"),
    ("storage keys=1 --fault stale-snapshot", "kvs:si"),
    ("storage --symmetry", "kvs:ser"),
])
def test_check_refuses_each_counterexample(lockstep, command, model):
    report = explore(lockstep, f"{command} --against {model} --counterexample found.jsonl")
    assert report["verdict"] == "violation"
    assert len(report["run"]) == report["depth"] - 1
    assert lockstep.report("check", "found.jsonl", "--model", model)["violation"] == report["violation"]


@pytest.mark.parametrize("command, model", [
    ("sharded shards=1 --symmetry", "isolation:snapshot"),
    ("storage keys=1", "kvs:si"),
    ("storage keys=1", "isolation:snapshot"),
    ("storage keys=1 ignore_prepare=any", "isolation:read-committed"),
])
def test_refinements_that_hold(lockstep, command, model):
    assert explore(lockstep, f"{command} --against {model}")["verdict"] == "refines"


def test_the_fractured_read_under_majority(lockstep):
    report = explore(lockstep, "sharded read_concern=majority --symmetry --against isolation:snapshot "
                               "--anomaly fractured-read")
    assert report["violation"]["anomaly"] == "fractured read"


def test_an_anomaly_that_never_occurs_hides_no_other(lockstep):
    command = "sharded shards=1 --symmetry --anomaly long-fork --against isolation:"
    assert explore(lockstep, command + "snapshot")["verdict"] == "refines"
    report = explore(lockstep, command + "serializable")
    assert report["violation"]["anomaly"] == "write skew"
    assert report["warnings"] == ["no long-fork was found, only: write skew"]


def test_a_stale_snapshot_breaks_snapshot_isolation(lockstep):
    report = explore(lockstep, "sharded max_ts=2 --symmetry --fault stale-snapshot --against isolation:snapshot")
    assert (report["verdict"], report["depth"]) == ("violation", 27)


def test_a_stale_snapshot_breaks_the_storage_rules(lockstep):
    report = explore(lockstep, "storage --fault stale-snapshot --counterexample found.jsonl")
    assert report["violation"]["clause"] == "read-value"
    events = [event["event"] for event in history(lockstep, "found.jsonl")]
    assert events == [step["action"] for step in report["run"]]
    assert sorted(events) == ["begin", "begin", "commit", "prepare", "read", "write"]


@pytest.mark.parametrize("command", [
    "sharded max_ts=1 shards=1 --symmetry",
    "storage ignore_prepare=any --symmetry --against kvs:si",
    "storage --simulate 500",
    "storage --simulate 100000 --seed 5 --fault stale-snapshot",
])
def test_threads_do_not_change_the_result(lockstep, command):
    one, many = ({**explore(lockstep, f"{command} --threads {threads}"), "seconds": 0} for threads in [1, 5])
    assert one == many


@pytest.mark.parametrize("option, remedy", [("--timeout 0.1", "--timeout"), ("--memory 4M", "--memory"),
                                            ("--depth 3", "--depth")])
def test_a_limit_is_inconclusive_and_gives_the_depth_completed(lockstep, option, remedy):
    report = explore(lockstep, f"{HUGE} {option}")
    assert report["verdict"] == "inconclusive"
    assert f"depth {report['depth']}" in report["message"] and remedy in report["message"]
    assert explore(lockstep, f"{HUGE} --depth {report['depth']}")["states"] <= report["states"]


def test_the_depth_limit_includes_its_own_depth(lockstep):
    verdicts = [explore(lockstep, f"storage --fault stale-snapshot --depth {depth}")["verdict"] for depth in [6, 7]]
    assert verdicts == ["inconclusive", "violation"]


def test_an_interrupt_gives_a_report(lockstep):
    command = [lockstep.build / "lockstep", "explore", *words(f"{HUGE} --json --timeout 60")]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while not handles_interrupts(process.pid):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in json.load(process.stdout)["message"]
    assert process.returncode == 3


def handles_interrupts(pid):
    caught = Path(f"/proc/{pid}/status").read_text().split("SigCgt:")[1].split()[0]
    return int(caught, 16) >> (signal.SIGINT - 1) & 1


def test_random_runs_never_pass_but_find_faults(lockstep):
    sound = explore(lockstep, f"{HUGE} --simulate 100")
    assert (sound["verdict"], sound["runs"]) == ("inconclusive", 100)
    assert explore(lockstep, f"{HUGE} --simulate 100 --seed 2")["states"] != sound["states"]
    faulty = explore(lockstep, f"{HUGE} --simulate 100000 --fault stale-snapshot")
    assert faulty["verdict"] == "violation"
    assert len(faulty["run"]) == 6


def test_a_pass_leaves_the_counterexample_file_alone(lockstep):
    lockstep.write("found.jsonl", "mine")
    assert explore(lockstep, "storage keys=1 --counterexample found.jsonl")["verdict"] == "refines"
    assert [path.read_text() for path in lockstep.folder.iterdir()] == ["mine"]


@pytest.mark.parametrize("command, says", [
    ("storge", "storage"),
    ("storage key=1", "keys"),
    ("storage txns=0", "txns"),
    ("storage txns=6", "5"),
    ("storage --fault stale", "stale-snapshot"),
    ("storage --against kvs:sii", "kvs:si"),
    ("storage --against storage", "cannot judge"),
    ("storage stable=true --against kvs:si", "rollback_to_stable"),
    ("storage --against kvs:si --permissiveness", "sharded"),
    ("sharded keys=1", "shards=1"),
    ("sharded --permissiveness", "--against"),
    ("sharded txns=4 --permissiveness --against isolation:snapshot", "histories"),
    ("sharded --versus=colour=red", "colour"),
    ("sharded --versus=max_ts=1 --simulate 5", "--simulate"),
    ("sharded --anomaly fractured-read", "--against"),
    ("storage --memory 12", "--memory"),
    ("storage --threads 0", "--threads"),
    ("storage --seed 3", "--simulate"),
    ("storage --counterexample no/such/folder", "no/such/folder"),
])
def test_bad_usage(lockstep, command, says):
    report = explore(lockstep, command)
    assert report["verdict"] == "error"
    assert says in report["message"]


@pytest.mark.parametrize("against", ["", "--against isolation:serializable"])
def test_a_subject_of_ones_own(lockstep, against):
    assert explore(lockstep, f"optimistic {against}", program="custom-subject")["verdict"] == "refines"
    report = explore(lockstep, f"optimistic {against} --fault no-validation", program="custom-subject")
    assert report["verdict"] == "violation"
    assert [step["action"] for step in report["run"]] == ["read", "read", "commit", "commit"]
