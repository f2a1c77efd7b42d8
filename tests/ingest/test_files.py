"""Every form of file gives the result of the clean one, and the limits hold."""
import gzip
import json
import os
import subprocess

import pytest

GOOD = [{"event": "begin", "txn": "t", "read_ts": 1}, {"event": "write", "txn": "t", "key": "é😀", "value": 1},
        {"event": "read", "txn": "t", "key": "é😀", "value": 1}]
BAD = GOOD[:2] + [{**GOOD[2], "value": 2}]
STORAGE = ("--model", "storage")
MIB = 1 << 20


def lines(events):
    return "".join(json.dumps(event, ensure_ascii=False) + "\n" for event in events)


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


FORMS = {
    **{name: lambda text, name=name: text.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]},
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "prefix": lambda text: text.replace('{"event"', '12:00 [main] {"event"').encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip, appended to": lambda text: gzip.compress(text.encode()[:20]) + gzip.compress(text.encode()[20:]),
    "gzip, padded": lambda text: gzip.compress(text.encode()) + bytes(100),
    "zstd, appended to": lambda text: zstd(text.encode()[:20]) + zstd(text.encode()[20:]),
    "zstd of utf-16": lambda text: zstd(text.encode("utf-16")),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_read_like_the_clean_file(lockstep, form):
    assert lockstep.check(FORMS[form](lines(GOOD)), *STORAGE)["verdict"] == "refines"
    assert lockstep.check(FORMS[form](lines(BAD)), *STORAGE)["violation"]["line"] == 3
    assert lockstep.report("check", "-", *STORAGE, stdin=FORMS[form](lines(BAD)))["violation"]["line"] == 3


@pytest.mark.parametrize("pack", [gzip.compress, zstd, lambda data: data.decode().encode("utf-16") + b"xxxxx"])
def test_a_stream_that_ends_early_is_cut_off(lockstep, pack):
    report = lockstep.check(pack(lines(GOOD).encode())[:-4], *STORAGE)
    assert report["verdict"] == "inconclusive" and "--allow-truncated" in report["message"]


def test_damaged_and_foreign_files_are_named(lockstep):
    packed = gzip.compress(lines(GOOD).encode())
    assert "gzip data is damaged" in lockstep.check(packed[:-8] + bytes(8), *STORAGE)["message"]
    assert "xz -dc" in lockstep.check(b"\xfd7zXZ\0\0", *STORAGE)["message"]
    assert "trace.jsonl:2" in lockstep.check(lines(GOOD).encode("latin-1", "replace"), *STORAGE)["message"]
    assert "<stdin>:1" in lockstep.report("check", "-", *STORAGE, stdin="oops\n")["message"]


def test_skipped_lines_are_counted(lockstep):
    log = "starting\n" + lines(GOOD) + "done\n"
    assert "trace.jsonl:1" in lockstep.check(log, *STORAGE)["message"]
    report = lockstep.check(log, *STORAGE, "--skip-text-lines")
    assert (report["verdict"], report["skipped_lines"]) == ("refines", 2)


@pytest.mark.parametrize("ending, expected", [(lines(BAD[2:]), "violation"),
                                              ("oops\n", "error"), ('{"ev', "inconclusive")])
def test_a_long_trace_keeps_its_lines_on_the_reading_thread(lockstep, ending, expected):
    report = lockstep.check(lines(GOOD) + lines(GOOD[2:]) * 50_000 + ending, *STORAGE)
    assert report["verdict"] == expected
    assert report.get("violation", {}).get("line") == 50_004 or ":50004:" in report["message"]


def padded(size):
    start = b'{"event":"begin","txn":"t","read_ts":1,"pad":"'
    return start + b"x" * (size - len(start) - 2) + b'"}\n'


def test_an_event_may_have_64_mib_and_no_more(lockstep):
    assert lockstep.check(zstd(padded(64 * MIB)), *STORAGE)["verdict"] == "refines"
    message = lockstep.check(zstd(padded(64 * MIB + 1)), *STORAGE)["message"]
    assert "trace.jsonl:1: the event is larger than 64 MiB" in message


@pytest.mark.parametrize("start, filler, cause", [(b'{"a":"', b"x", "64 MiB"), (b"", b"x", "64 MiB"),
                                                  (b"{:a ", b" ", "64 MiB"), (b'{"a":', b"[", "256 levels")])
def test_endless_input_is_refused_without_reading_it_all(lockstep, start, filler, cause):
    endless = zstd(start or filler) + zstd(filler * (8 * MIB)) * 2000
    report = lockstep.report("check", lockstep.write("bomb", endless), *STORAGE)
    assert report["verdict"] == "error" and cause in report["message"]


def test_a_violation_ends_the_check_while_the_pipe_stays_open(lockstep):
    reading, writing = os.pipe()
    with subprocess.Popen([lockstep.build / "lockstep", "check", "-", *STORAGE], stdin=reading,
                          stdout=subprocess.DEVNULL) as check, open(writing, "w") as pipe:
        os.close(reading)
        pipe.write(lines(GOOD) + lines(GOOD[2:]) * 20_000 + lines(BAD[2:]))
        pipe.flush()
        assert check.wait(60) == 1
