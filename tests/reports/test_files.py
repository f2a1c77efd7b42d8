"""JUnit XML, and the care taken with every output file."""
import os
import resource
import signal
from xml.etree import ElementTree

import pytest
from traces import FAULTY, SOUND, late_commit

STORAGE = ("--model", "storage")


def test_junit_has_a_case_for_each_trace_and_no_control_character(lockstep):
    nasty = "]]><&\x00\x1b\ufffe"
    traces = [lockstep.write("pass.jsonl", SOUND), lockstep.write("<\x01>.jsonl", late_commit(None, nasty, nasty)),
              lockstep.write("bad.jsonl", "{}\n"), lockstep.write("empty.jsonl", "")]
    assert lockstep.run("check", *traces, *STORAGE, "--junit", "out.xml").returncode == 1
    suite = ElementTree.parse(lockstep.folder / "out.xml").getroot()[0]
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["4", "1", "2"]
    assert [(case[0].tag, case[0].get("type")) for case in suite] == [
        ("system-out", None), ("failure", "read-value"), ("error", "error"), ("error", "inconclusive")]
    assert suite[1].get("name") == "<\\u0001>.jsonl" and "]]><&\\u0000" in suite[1][0].text


@pytest.mark.parametrize("option", ["--html", "--junit"])
def test_an_output_never_replaces_an_input_under_any_name(lockstep, option):
    trace = lockstep.folder / lockstep.write("t.jsonl", FAULTY)
    content = trace.read_text()
    (lockstep.folder / "soft").symlink_to(trace)
    os.link(trace, lockstep.folder / "hard")
    for name in ("t.jsonl", "soft", "hard"):
        assert "will not write over the input" in lockstep.report("check", "t.jsonl", *STORAGE, option, name)["message"]
    assert trace.read_text() == content


def test_a_failed_write_leaves_the_old_file_and_no_draft(lockstep):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    lockstep.write("page.html", "old")
    done = lockstep.run("check", lockstep.write("t.jsonl", SOUND), *STORAGE, "--html", "page.html",
                        preexec_fn=limit_file_size)
    assert done.returncode == 2 and "page.html: cannot write" in done.stderr
    assert (lockstep.folder / "page.html").read_text() == "old"
    assert sorted(os.listdir(lockstep.folder)) == ["page.html", "t.jsonl"]


@pytest.mark.parametrize("outputs, words", [(("--html", "absent/page.html"), "cannot write"),
                                            (("--html", "out", "--junit", "./out"), "the same file")])
def test_a_bad_output_path_is_refused_before_the_check(lockstep, outputs, words):
    report = lockstep.report("check", lockstep.write("t.jsonl", FAULTY), *STORAGE, *outputs)
    assert words in report["message"] and report["events"] == 0
