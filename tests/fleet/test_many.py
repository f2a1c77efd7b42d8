"""Many traces in one run, and the reports of many runs."""
import json
import os
import subprocess

import pytest
from traces import FAULTY, SOUND

STORAGE = ("--model", "storage")
CONTENTS = {"refines": SOUND, "violation": FAULTY, "error": "{}\n", "inconclusive": ""}


@pytest.mark.parametrize("verdicts, code", [
    (["refines", "refines"], 0), (["refines", "inconclusive"], 3), (["inconclusive", "error", "refines"], 2),
    (["error", "violation", "inconclusive"], 1)])
def test_the_worst_verdict_is_the_exit_code_and_no_file_stops_the_rest(lockstep, verdicts, code):
    names = [lockstep.write(f"{n}.jsonl", CONTENTS[verdict]) for n, verdict in enumerate(verdicts)]
    done = lockstep.run("check", *names, *STORAGE, "--json")
    assert done.returncode == code and [json.loads(line)["verdict"] for line in done.stdout.splitlines()] == verdicts
    lockstep.write("reports.json", done.stdout)
    assert lockstep.run("merge", "reports.json").returncode == code


def test_folders_are_walked_and_jobs_do_not_change_the_output(lockstep):
    (lockstep.folder / "runs/deep").mkdir(parents=True)
    for n in range(60):
        lockstep.write(f"runs/{'deep/' if n % 2 else ''}{n:02}.jsonl", FAULTY if n == 31 else SOUND)
    lockstep.write("runs/.hidden", "no trace")
    lockstep.write("runs/README.md", "no trace")
    (lockstep.folder / "runs/deep/loop").symlink_to("..")
    one, four = (lockstep.run("check", "runs", *STORAGE, "--jobs", jobs) for jobs in (1, 4))
    assert one.stdout == four.stdout and one.returncode == four.returncode == 1
    assert "runs/deep/31.jsonl:7" in one.stdout and one.stdout.endswith("60 traces: 1 violation, 59 refine\n")


def test_an_empty_folder_is_no_pass(lockstep):
    (lockstep.folder / "runs").mkdir()
    assert lockstep.report("check", "runs", *STORAGE)["verdict"] == "inconclusive"


def stored(lockstep, name, trace, content):
    return lockstep.write(name, lockstep.run("check", lockstep.write(trace, content), *STORAGE, "--json").stdout)


def test_merging_keeps_each_report_whole_even_twice_over(lockstep):
    names = [stored(lockstep, "a.json", "a.jsonl", SOUND), stored(lockstep, "b.json", "b.jsonl", FAULTY)]
    merged = lockstep.report("merge", *names)
    assert merged["reports"] == [json.loads((lockstep.folder / name).read_text()) for name in names]
    assert (merged["events"], merged["violation"]["file"]) == (14, "b.jsonl")
    assert lockstep.report("merge", lockstep.write("merged.json", json.dumps(merged))) == merged


def test_an_expected_trace_with_no_report_is_told(lockstep):
    stored(lockstep, "a.json", "a.jsonl", SOUND)
    assert lockstep.report("merge", "a.json", "--expect", lockstep.folder / "a.jsonl")["verdict"] == "refines"
    merged = lockstep.report("merge", "a.json", "--expect-list", lockstep.write("list", "./a.jsonl\r\nb.jsonl\r\n"))
    assert (merged["verdict"], merged["missing"]) == ("inconclusive", ["b.jsonl"])


@pytest.mark.parametrize("first, second, verdict", [
    ("inconclusive", "refines", "refines"), ("refines", "inconclusive", "refines"), ("violation", "refines",
                                                                                     "violation")])
def test_of_two_reports_on_one_trace_the_firmer_counts(lockstep, first, second, verdict):
    merged = lockstep.report("merge", stored(lockstep, "1.json", "t.jsonl", CONTENTS[first]),
                             stored(lockstep, "2.json", "t.jsonl", CONTENTS[second]))
    assert merged["verdict"] == verdict and len(merged["reports"]) == 1 and "two reports" in merged["warnings"][0]


@pytest.mark.parametrize("content, verdict, words", [
    ("", "inconclusive", "no report in it"), ('{"format":1,"verd', "inconclusive", "cut off"),
    (SOUND, "error", "r.json:1: this is no report"), ([{"format": 2, "verdict": "refines"}], "error", "format 2")])
def test_a_broken_report_is_never_a_pass(lockstep, content, verdict, words):
    merged = lockstep.report("merge", stored(lockstep, "a.json", "a.jsonl", SOUND), lockstep.write("r.json", content))
    assert merged["verdict"] == verdict and words in merged["reports"][1]["message"]


def test_the_reports_after_a_line_that_is_none_still_count(lockstep):
    report = lockstep.check(FAULTY, *STORAGE)
    merged = lockstep.report("merge", lockstep.write("r.json", [{}, {}, report]))
    assert [part["verdict"] for part in merged["reports"]] == ["error", "violation"]


def test_the_gnu_parallel_recipe_resumes_after_a_task_is_killed(lockstep):
    names = [lockstep.write(name, SOUND) for name in ("a b.jsonl", "-$(touch hacked);.jsonl")]
    lockstep.write("list", "\n".join([*names, lockstep.write("faulty.jsonl", FAULTY)]))
    lockstep.write("program", f"""#!/bin/sh
case "$*" in check*) echo "$*" >>runs;; esac
case "$*" in check*faulty*) mkdir killed 2>/dev/null && kill -9 $$;; esac
exec '{lockstep.build}/lockstep' "$@"
""")
    (lockstep.folder / "program").chmod(0o755)

    def run():
        return subprocess.run([lockstep.root / "examples/fleet/parallel.sh", "list", "reports", *STORAGE],
                              cwd=lockstep.folder, capture_output=True, text=True,
                              env={**os.environ, "LOCKSTEP": "./program", "HOME": str(lockstep.folder)})

    first = run()
    assert first.returncode == 3 and "faulty.jsonl: no report" in first.stdout
    second = run()
    assert second.returncode == 1 and "3 traces: 1 violation, 2 refine" in second.stdout
    assert len((lockstep.folder / "runs").read_text().splitlines()) == 4 and not (lockstep.folder / "hacked").exists()
