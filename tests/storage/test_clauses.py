"""Each clause of the Storage model: a step that fails it, its explanation, and a near twin that passes."""
import pytest
from traces import ROLLBACK_TO_STABLE, abort, begin, commit, oldest, prepare, read, remove, stable, write

WROTE = [begin("t1", 1), write("t1", "k", "a")]
COMMITTED = [*WROTE, commit("t1", 5)]
PREPARED = [*WROTE, prepare("t1", 3)]
DOOMED = [*WROTE, begin("t2", 1), write("t2", "k", "b", status="rollback")]

# clause, blame, the steps before, the refused step, one that is allowed in its place, the lines cited
CASES = [
    ("name-free", "caller", WROTE, begin("t1", 1), begin("t2", 1), [1]),
    ("read-from-oldest", "caller", [stable(5), oldest(4)], begin("t1", 3), begin("t1", 4), [2]),
    ("txn-active", "caller", COMMITTED, abort("t1"), begin("t1", 1), [3]),
    ("txn-not-prepared", "caller", PREPARED, read("t1", "k", "a"), abort("t1"), [3]),
    ("txn-not-doomed", "caller", DOOMED, commit("t2", 4), abort("t2"), [4]),
    ("read-rollback", "engine", WROTE, read("t1", "k", status="rollback"), read("t1", "k", "a"), []),
    ("prepare-conflict", "engine", [*PREPARED, begin("t2", 3)], read("t2", "k"),
     read("t2", "k", status="prepare_conflict"), [2, 3, 4]),
    ("prepare-conflict", "engine", [*PREPARED, begin("t2", 2)], read("t2", "k", status="prepare_conflict"),
     read("t2", "k"), [2, 3, 4]),
    ("prepare-conflict", "engine", [*PREPARED, begin("t2", 3, ignore_prepare=True)],
     read("t2", "k", status="prepare_conflict"), read("t2", "k"), [2, 3, 4]),
    ("read-value", "engine", [*COMMITTED, begin("t2", 5)], read("t2", "k"), read("t2", "k", "a"), [2, 3, 4]),
    ("read-value", "engine", [*COMMITTED, begin("t2", 4)], read("t2", "k", "a"), read("t2", "k"), [2, 3, 4]),
    ("read-value", "engine", [*WROTE, abort("t1"), begin("t2", 4)], read("t2", "k", "a"), read("t2", "k"), [2, 3, 4]),
    ("read-value", "engine", [*COMMITTED, stable(4), ROLLBACK_TO_STABLE, begin("t2", 9)], read("t2", "k", "a"),
     read("t2", "k"), [5, 6]),
    ("may-write", "caller", [begin("t1", 1, ignore_prepare="true"), begin("t2", 1, ignore_prepare="force")],
     write("t1", "k", 1), write("t2", "k", 1), [1]),
    ("may-remove", "caller", [begin("t1", 1, ignore_prepare="force"), begin("t2", 1)],
     remove("t1", "k", status="not_found"), remove("t2", "k", status="not_found"), [1]),
    ("write-conflict", "engine", [*WROTE, begin("t2", 1)], write("t2", "k", "b"),
     write("t2", "k", "b", status="rollback"), [2]),
    ("write-conflict", "engine", [*COMMITTED, begin("t2", 4)], remove("t2", "k", status="not_found"),
     remove("t2", "k", status="rollback"), [2, 3, 4]),
    ("needless-rollback", "engine", [*COMMITTED, begin("t2", 5)], write("t2", "k", "b", status="rollback"),
     write("t2", "k", "b"), [2, 3, 4]),
    ("write-status", "engine", WROTE, write("t1", "k", "b", status="not_found"), write("t1", "k", "b"), []),
    ("remove-status", "engine", WROTE, remove("t1", "k", status="not_found"), remove("t1", "k"), [2]),
    ("prepare-above-stable", "caller", [*WROTE, stable(4)], prepare("t1", 4), prepare("t1", 5), [3]),
    ("prepare-above-readers", "caller", [*WROTE, begin("t2", 4)], prepare("t1", 4), prepare("t1", 5), [3]),
    ("commit-from-prepare", "caller", PREPARED, commit("t1", 2), commit("t1", 3), [3]),
    ("commit-above-stable", "caller", [*PREPARED, stable(4)], commit("t1", 4), commit("t1", [4, 1]), [4]),
    ("commit-above-readers", "caller", [*WROTE, begin("t2", 4)], commit("t1", 4), commit("t1", 5), [3]),
    ("commit-order", "caller", [*PREPARED, abort("t1"), begin("t2", 1)], commit("t2", 3), commit("t2", 4), [3]),
    ("stable-advances", "caller", [stable(4)], stable(4), stable(5), [1]),
    ("oldest-advances", "caller", [stable(9), oldest(4)], oldest(4), oldest(5), [2]),
    ("oldest-within-stable", "caller", [stable(4)], oldest(5), oldest(4), [1]),
    ("nothing-active", "caller", [stable(1), begin("t1", 1)], ROLLBACK_TO_STABLE, abort("t1"), [2]),
    ("stable-set", "caller", [stable(0)], ROLLBACK_TO_STABLE, stable(1), [1]),
]
LIFTED_BY = {"read-rollback": "rollback=any", "needless-rollback": "rollback=any", "commit-order": "commit_order=any",
             "stable-advances": "marks=repeat", "oldest-advances": "marks=repeat"}


@pytest.mark.parametrize("clause, blame, before, refused, allowed, cited", CASES, ids=[case[0] for case in CASES])
def test_clause(lockstep, clause, blame, before, refused, allowed, cited):
    assert lockstep.check([*before, allowed], "--model", "storage")["verdict"] == "refines"
    report = lockstep.check([*before, refused], "--model", "storage")
    violation = report["violation"]
    assert (violation["clause"], violation["blame"], violation["obligation"]) == (clause, blame, "guard")
    assert (violation["line"], report["steps"]) == (len(before) + 1, len(before))
    assert [cause["line"] for cause in violation["related"]] == cited
    assert ("--set" in violation["message"]) == (clause in LIFTED_BY)
    if clause in LIFTED_BY:
        assert LIFTED_BY[clause] in violation["message"]
        assert lockstep.check([*before, refused], "--model", "storage", "--set",
                              LIFTED_BY[clause])["verdict"] == "refines"


def test_every_clause_has_a_case(lockstep):
    listed = {row["clause"] for row in lockstep.listing("storage")["clauses"]}
    assert listed == {case[0] for case in CASES} | {"commit-stamped"}


def test_only_a_transaction_that_changed_nothing_commits_unstamped(lockstep):
    assert lockstep.check([begin("t1", 1), commit("t1")], "--model", "storage")["verdict"] == "refines"
    for before in (WROTE, [begin("t1", 1), prepare("t1", 2)]):
        report = lockstep.check([*before, commit("t1")], "--model", "storage")
        assert report["verdict"] == "error" and 'trace.jsonl:3: commit lacks "commit_ts"' in report["message"]


@pytest.mark.parametrize("right, wrong, expected, actual", [
    ({"all_durable": 5}, {"all_durable": 4}, 5, 4),
    ({"latest": {"k": "a", "other": None}}, {"latest": {"k": None}}, "a", None),
    ({"Latest": {"other": None}}, {"latest": {"other": "a"}}, None, "a"),
])
def test_reported_state(lockstep, right, wrong, expected, actual):
    assert lockstep.check([*WROTE, commit("t1", 5, state=right)], "--model", "storage")["state_checks"] == 1
    violation = lockstep.check([*WROTE, commit("t1", 5, state=wrong)], "--model", "storage")["violation"]
    assert (violation["obligation"], violation["expected"], violation["actual"]) == ("update", expected, actual)


def test_all_durable_outlives_a_rollback_until_the_next_begin(lockstep):
    def verdict(after_rollback, after_begin):
        trace = [*COMMITTED, stable(4), {**ROLLBACK_TO_STABLE, "state": {"all_durable": after_rollback}},
                 begin("t2", 9, state={"all_durable": after_begin})]
        return lockstep.check(trace, "--model", "storage")["verdict"]

    assert [verdict(5, 0), verdict(0, 0), verdict(5, 5)] == ["refines", "violation", "violation"]
