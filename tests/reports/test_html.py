"""The HTML page, in headless Chromium."""
import json
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from traces import FAULTY, LONG_FORK, SOUND, begin, commit, late_commit, read, write

STORAGE = ("--model", "storage")


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1280,900"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    yield driver
    driver.quit()


@pytest.fixture
def page(lockstep, browser):
    """Runs a command with --html, opens the page, and gives a function from a selector to its visible texts."""
    def show(*args, **options):
        lockstep.run(*args, "--html", "page.html", **options)
        path = lockstep.folder / "page.html"
        assert path.stat().st_size < 2_000_000
        browser.get(path.as_uri())
        assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
        return lambda selector: [e.text for e in browser.find_elements(By.CSS_SELECTOR, selector) if e.is_displayed()]
    return show


def test_a_storage_violation(lockstep, page, browser):
    texts = page("check", lockstep.write("t.jsonl", FAULTY), *STORAGE)
    assert texts(".lane:not(.tick)") == ["t1", "t2"]
    assert texts(".chip.failing") == ["read\nk1 not_found"]
    assert texts(".chip.cause") == ['write\nk1 = "a"', "begin\nread_ts 5", "commit\ncommit_ts 4"]
    assert texts(".fails code") == ["read-value"] and len(texts(".holds")) == 5
    assert texts(".pair pre") == ['"a"', "null"]
    assert texts(".version.visible")[0].startswith('"a"') and "read_ts 5" in texts(".snapshot")[0]
    assert [json.loads(text) for text in texts(".details pre")] == [FAULTY[6]]
    browser.find_elements(By.CSS_SELECTOR, ".chip")[2].click()
    assert [json.loads(text) for text in texts(".details pre")] == [FAULTY[2]]


def test_a_history_has_its_cycle_drawn(lockstep, page):
    texts = page("check", lockstep.write("t.jsonl", LONG_FORK), "--model", "kvs:si")
    assert "long fork" in texts("h1")[0] and len(texts(".lane:not(.tick)")) == 4
    assert len(texts("svg .node")) == len(texts("svg .edge")) == 4 and len(texts("svg .node.failing")) == 1


def test_a_pass_has_a_timeline_and_nothing_marked(lockstep, page):
    texts = page("check", lockstep.write("t.jsonl", SOUND), *STORAGE)
    assert texts(".verdict") == ["refines"] and len(texts(".chip")) == 7 and not texts(".failing, .cause, .fails")


def test_a_pipe_is_read_once(page):
    texts = page("check", "-", *STORAGE, stdin="".join(json.dumps(event) + "\n" for event in FAULTY))
    assert len(texts(".chip")) == 7 and len(texts(".chip.failing")) == 1


@pytest.mark.parametrize("command", ["explore", "prove"])
def test_a_counterexample(page, command):
    texts = page(command, "kvs:si", "--against", "kvs:ser", "--set", "keys=2", "--set", "txns=2", "--set", "clients=2")
    assert texts(".verdict") == ["violation"] and len(texts(".chip")) == 2 and len(texts(".chip.failing")) == 1


def test_markup_in_keys_values_and_file_names_stays_text(lockstep, page, browser):
    markup = "\"'><img src=x onerror=alert(1)><script>&amp;"
    texts = page("check", lockstep.write(markup + ".jsonl", late_commit(None, markup, "</pre>" + markup)), *STORAGE)
    assert not browser.find_elements(By.CSS_SELECTOR, "img, script, [onerror]")
    assert markup + ".jsonl" in browser.title and json.loads(texts(".pair pre")[0]) == "</pre>" + markup
    history = [{**txn, "txn": markup + txn["txn"], "client": markup + txn["client"],
                "ops": [[op, markup + key, value] for op, key, value in txn["ops"]]} for txn in LONG_FORK]
    texts = page("check", lockstep.write("h.jsonl", history), "--model", "kvs:si")
    assert len(texts("svg .node")) == 4 and not browser.find_elements(By.CSS_SELECTOR, "img, script, [onerror]")


def test_a_long_trace_with_large_values_shows_only_its_relevant_part(lockstep, page):
    trace = [begin("first", 1), write("first", "k", "<" * 3_000_000), commit("first", 2)]
    for ts in range(2, 30000):
        trace += [begin("w", ts), write("w", "other", ts), commit("w", ts + 1)]
    texts = page("check", lockstep.write("t.jsonl", [*trace, begin("r", 30000), read("r", "k", "&" * 3_000_000)]),
                 *STORAGE)
    assert len(texts(".chip")) < 30 and {"2", "3", "89999"} <= set(texts(".tick"))


def test_many_traces_have_an_overview_with_the_worst_first(lockstep, page):
    texts = page("check", lockstep.write("a.jsonl", SOUND), lockstep.write("b.jsonl", FAULTY), *STORAGE)
    assert texts(".overview td:first-child") == ["b.jsonl", "a.jsonl"] and len(texts("article")) == 2
