"""`lockstep generate`, and its tests on WiredTiger."""
import gzip
import itertools
import json

import pytest

SMALL = ["--set", "keys=1", "--set", "max_ts=2"]
BEGIN = {"test": 1, "event": "begin", "txn": "t1", "read_ts": 1}
READ = {"test": 1, "event": "read", "txn": "t1", "key": "k1", "status": "not_found"}


def generate(lockstep, *args):
    return lockstep.report("generate", "storage", "--output", "tests.jsonl", *args)


def generated(lockstep):
    events = map(json.loads, (lockstep.folder / "tests.jsonl").read_text().splitlines())
    return {number: list(test) for number, test in itertools.groupby(events, lambda event: event["test"])}


def drive(lockstep, *args, **options):
    return lockstep.report("--tests", "tests.jsonl", *args, program="wiredtiger-driver", **options)


def test_the_papers_model_is_covered_with_fewer_tests_and_wiredtiger_passes(lockstep):
    made = generate(lockstep, "--set", "ignore_prepare=any")
    assert made["states"] == made["states_covered"] == 132981
    assert made["tests"] <= 87143
    ran = drive(lockstep)
    assert (ran["verdict"], ran["tests"], ran["steps"]) == ("refines", made["tests"], made["steps"])
    assert ran["state_checks"] > 0


@pytest.mark.parametrize("fault, clause", [
    ("stale-read", "read-value"),
    ("read-past-prepare", "prepare-conflict"),
    ("swallowed-conflict", "write-conflict"),
    ("lost-commit", "all_durable"),
])
def test_the_tests_catch_each_planted_fault(lockstep, fault, clause):
    generate(lockstep, *SMALL)
    report = drive(lockstep, "--fault", fault, "--counterexample", "failed.jsonl")
    assert report["violation"]["clause"] == clause
    assert lockstep.report("check", "failed.jsonl", "--model", "storage")["violation"]["clause"] == clause
    everything = drive(lockstep, "--fault", fault, "--keep-going")
    assert everything["violation"] == report["violation"]
    assert everything["tests"] == len(generated(lockstep)) > report["tests"]


def test_every_transition_that_explore_takes_is_covered(lockstep):
    by_state = generate(lockstep, *SMALL)
    by_transition = generate(lockstep, *SMALL, "--cover", "transitions")
    explored = lockstep.report("explore", "storage", "--symmetry", *SMALL)
    assert by_state["states_covered"] == explored["states"]
    assert by_state["transitions_covered"] < by_transition["transitions_covered"] == explored["transitions"]
    assert drive(lockstep)["verdict"] == "refines"


def test_all_durable_after_a_rollback_is_the_one_difference(lockstep):
    generate(lockstep, "--set", "keys=1", "--set", "stable=true", "--sample", 3000)
    assert drive(lockstep)["verdict"] == "refines"
    assert [row["clause"] for row in drive(lockstep, "--strict", "--keep-going")["failures"]] == ["all_durable"]


def test_a_sample_is_a_seeded_subset(lockstep):
    def tests(*args):
        report = generate(lockstep, *SMALL, *args)
        assert (report["states_covered"] < report["states"]) == (report["tests"] == 20)
        return generated(lockstep)

    whole, sample = tests(), tests("--sample", 20)
    assert len(sample) == 20 and all(whole[number] == test for number, test in sample.items())
    assert tests("--sample", 20) == sample != tests("--sample", 20, "--seed", 2)
    assert tests("--sample", 10**9) == whole


def test_each_file_of_a_folder_is_a_trace_that_check_accepts(lockstep):
    lockstep.report("generate", "storage", *SMALL, "--sample", 30, "--folder", "suite")
    files = sorted((lockstep.folder / "suite").iterdir())
    checked = lockstep.run("check", *files, "--model", "storage")
    assert (len(files), checked.returncode) == (30, 0)
    assert "warning" not in checked.stdout
    assert "not empty" in lockstep.report("generate", "storage", *SMALL, "--folder", "suite")["message"]


def test_tests_can_be_piped_or_compressed(lockstep):
    printed = lockstep.run("generate", "storage", *SMALL)
    assert "tests" in printed.stderr
    piped = lockstep.report("--tests", "-", program="wiredtiger-driver", stdin=printed.stdout)
    lockstep.write("tests.jsonl", gzip.compress(printed.stdout.encode()))
    assert piped["verdict"] == "refines" and piped["tests"] == drive(lockstep)["tests"]


def test_a_comment_is_skipped_only_on_request(lockstep):
    lockstep.write("tests.jsonl", "// a comment\n" + json.dumps(BEGIN) + "\n")
    assert "--skip-text-lines" in drive(lockstep)["message"]
    assert drive(lockstep, "--skip-text-lines")["verdict"] == "refines"


def test_a_limit_leaves_no_partial_file(lockstep):
    assert generate(lockstep, "--memory", "1M")["verdict"] == "inconclusive"
    assert list(lockstep.folder.iterdir()) == []


@pytest.mark.parametrize("args, says", [
    (["sharded"], "only for storage"),
    (["storage", "--cover", "lines"], "transitions"),
    (["storage", "--sample", "0"], "at least 1"),
    (["storage", "--seed", "3"], "--sample"),
    (["storage", "--set", "key=1"], "keys"),
])
def test_bad_usage(lockstep, args, says):
    report = lockstep.report("generate", *args)
    assert report["verdict"] == "error" and says in report["message"]


@pytest.mark.parametrize("content, verdict, says", [
    ([], "inconclusive", "no test"),
    (json.dumps(BEGIN) + '\n{"test":1,"ev', "inconclusive", "tests.jsonl:2"),
    ([READ], "error", "tests.jsonl:1: test 1 is no run of the model"),
    ([BEGIN, {**READ, "status": "ok", "value": "t9"}], "error", "tests.jsonl:2: test 1 is no run of the model"),
    ([BEGIN, {**READ, "event": "reed"}], "error", "tests.jsonl:2"),
    ([BEGIN, {**READ, "test": "first"}], "error", "tests.jsonl:2"),
    ([BEGIN, {"event": "abort", "txn": "t1"}], "error", '"test"'),
    ([BEGIN, {**BEGIN, "test": 2}, READ], "error", "stand together"),
    ([{**BEGIN, "call": 1, "return": 2}], "error", "tests.jsonl:1"),
])
def test_a_damaged_file_is_not_blamed_on_the_engine(lockstep, content, verdict, says):
    lockstep.write("tests.jsonl", content)
    report = drive(lockstep)
    assert report["verdict"] == verdict and says in report["message"]


def test_a_call_that_the_engine_refuses_fails_its_test(lockstep):
    lockstep.write("tests.jsonl", [{**BEGIN, "read_ts": 0}, {**BEGIN, "test": 2}])
    report = drive(lockstep, "--keep-going")
    assert report["violation"]["clause"] == "call-accepted"
    assert (report["tests"], report["failures"]) == (2, [{"clause": "call-accepted", "tests": 1}])
