"""--merge-by makes one trace of many files."""
import gzip
import json
import random
import resource

import pytest

ECHO = '[[step]]\naction = "abort"\nargs.txn = "/id"\n'


def merged(lockstep, files, **options):
    """The ids of the events, in the order of the merge."""
    names = [lockstep.write(f"{index}.log", events) for index, events in enumerate(files)]
    done = lockstep.run("map", *names, "--merge-by", "/at", "--model", "storage", "--mapping",
                        lockstep.write("echo.toml", ECHO), **options)
    assert done.returncode == 0, done.stderr
    return [json.loads(line)["txn"] for line in done.stdout.splitlines()]


def check(lockstep, files, *args, by="/at"):
    names = [lockstep.write(f"{index}.log", events) for index, events in enumerate(files)]
    return lockstep.report("check", *names, "--merge-by", by, "--model", "storage", *args)


@pytest.mark.parametrize("file_count, event_count", [(1, 10), (3, 40_000), (300, 30_000)])
def test_it_is_a_stable_sort_even_with_more_files_than_can_be_open(lockstep, file_count, event_count):
    rng = random.Random(file_count)
    files = [[] for _ in range(file_count)]
    for number, at in enumerate(sorted(rng.randrange(event_count // 3) for _ in range(event_count))):
        rng.choice(files).append({"at": at, "id": number, "pad": "x" * 30})
    expected = [event["id"] for event in sorted(sum(files, []), key=lambda event: event["at"])]
    assert merged(lockstep, files, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))) == expected


@pytest.mark.parametrize("keys", [
    [-2.5, -2, "-1.25", 0.1, "0.11", 2**53, 2**53 + 1, str(2**64 - 1), 2**64, 2**64 + 1],
    [[1, 9], ["1", "10"], 2, [2, 1], [2**63, 0], [2**63, 2**64 - 1]],
    ["2024-01-01T13:00:00+02:00", "2024-01-01T12:00:00Z", "2024-01-01T12:00:00.000000001Z",
     "2024-01-01 07:30:00-05:00"],
])
def test_numbers_pairs_and_times_order_by_value(lockstep, keys):
    events = [{"at": key, "id": number} for number, key in enumerate(keys)]
    assert merged(lockstep, [events[1::2], events[::2]]) == list(range(len(keys)))


def test_files_may_differ_in_form(lockstep):
    assert merged(lockstep, [gzip.compress(b'{"at":2,"id":2}'), "{:at 1 :id 1}", "", '[{"at":0,"id":0}]']) == [0, 1, 2]


BEGIN = {"event": "begin", "txn": "t", "read_ts": 1, "at": 1}
WRITE = {"event": "write", "txn": "t", "key": "k", "value": 1, "at": 2}
READ = {"event": "read", "txn": "t", "key": "k", "value": 1, "at": 3}


def test_a_violation_names_each_events_own_file_and_line(lockstep):
    assert check(lockstep, [[WRITE], [BEGIN, READ]])["verdict"] == "refines"
    violation = check(lockstep, [[WRITE], [BEGIN, {**READ, "value": 2}]])["violation"]
    assert (violation["file"], violation["line"]) == ("1.log", 2)
    assert ("0.log", 1) in [(cause["file"], cause["line"]) for cause in violation["related"]]


@pytest.mark.parametrize("at, cause", [(0, "goes back behind line 1"), (None, "has no /at"), ("soon", "needs a number"),
                                       ("2024-01-01T00:00:00Z", "times among numbers")])
def test_a_bad_key_is_an_error_at_its_line(lockstep, at, cause):
    message = check(lockstep, [[WRITE], [BEGIN, {**READ, "at": at}]])["message"]
    assert message.startswith("1.log:2:") and cause in message


def test_a_file_that_goes_back_is_an_error_and_not_a_false_violation(lockstep):
    report = check(lockstep, [[BEGIN, READ, WRITE]])
    assert report["verdict"] == "error" and report["message"].startswith("0.log:3:")


def test_so_is_one_that_goes_back_long_after_the_step_that_fails(lockstep):
    report = check(lockstep, [[BEGIN] + [READ] * 20_000 + [WRITE]])
    assert report["verdict"] == "error" and report["message"].startswith("0.log:20002:")


def test_damage_after_a_violation_does_not_undo_it(lockstep):
    assert check(lockstep, [[BEGIN] + [READ] * 20_000 + ["oops"]])["verdict"] == "violation"


def test_the_merge_ends_where_a_file_is_cut_off(lockstep):
    lost_write = json.dumps(BEGIN) + "\n" + json.dumps(WRITE)[:-5]
    report = check(lockstep, [[READ], lost_write])
    assert report["verdict"] == "inconclusive" and "1.log:2" in report["message"]
    report = check(lockstep, [[{**READ, "value": None}], lost_write], "--allow-truncated")
    assert (report["verdict"], report["steps"]) == ("refines", 2)


def test_a_gap_needs_no_key(lockstep):
    report = check(lockstep, [[READ], [BEGIN, {"lockstep_gap": 1}]])
    assert report["verdict"] == "inconclusive" and "1.log:2" in report["message"]


def test_the_option_takes_a_pointer(lockstep):
    assert "JSON Pointer" in check(lockstep, [[BEGIN]], by="at")["message"]
