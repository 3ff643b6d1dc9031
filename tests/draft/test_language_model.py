"""Drafting with a language model, from the command line, against a mock on loopback. The German is model-written."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from benchmarks.mock_endpoint import MockEndpoint, Reply, completion
from kb import KnowledgeBase, ReadOptions
from kb.draft import endpoint, protocol

pytest.importorskip("openai")

VERBS = {"Open": "öffnen", "Save": "speichern", "Delete": "löschen", "Copy": "kopieren", "Lock": "sperren"}
KINDS = {"new": "Neue", "old": "Alte", "first": "Erste", "last": "Letzte"}
KNOWN = {"file": "Datei", "page": "Seite", "list": "Liste"}
UNKNOWN = {"card": "Karte", "note": "Notiz", "group": "Gruppe", "task": "Aufgabe", "rule": "Regel"}


def strings(nouns):
    combined = itertools.product(nouns, VERBS, KINDS)
    return {f"{verb} {kind} {noun}": f"{KINDS[kind]} {nouns[noun]} {VERBS[verb]}" for noun, verb, kind in combined}


OLD = strings(KNOWN) | KNOWN | VERBS | {f"{kind} file": f"{german} Datei" for kind, german in KINDS.items()}
NEW = strings(UNKNOWN)
SOURCES, DRAFTS = list(NEW), list(NEW.values())
ONE, ITS_DRAFT = SOURCES[0], DRAFTS[0]
KEY = "sk-test-0123456789"


@pytest.fixture(scope="module")
def learned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("language-model")
    (folder / "old.tsv").write_text("".join(f"{source}\t{target}\n" for source, target in OLD.items()), "utf-8")
    with KnowledgeBase(folder / "app.db") as base:
        base.import_files(folder / "old.tsv", options=ReadOptions("en", "de"))
    return folder / "app.db"


@pytest.fixture
def base(learned, tmp_path, monkeypatch):
    """On a machine that has passed no endpoint, and has no drafts."""
    for name in ("CALQUE_CACHE_DIR", "CALQUE_CONFIG_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    for name in ("CALQUE_DRAFT_ENDPOINT", "CALQUE_DRAFT_KEY", "CALQUE_DRAFT_TIMEOUT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(endpoint, "_BACKOFF", (0, 0, 0, 0))
    return Path(shutil.copy(learned, tmp_path))


@pytest.fixture
def mock():
    with MockEndpoint(lambda string: NEW.get(string["source"])) as server:
        server.options = "--draft-endpoint", server.url, "--draft-model", "toy"
        yield server


@pytest.fixture
def translate(base, mock, calque):
    return lambda *arguments: calque("translate", base, *arguments, *mock.options)


def failing(mock, *replies):
    """The next requests get these replies, and later ones their drafts. None is an answer as usual."""
    waiting, usual = list(replies), mock.respond
    mock.respond = lambda request: (waiting.pop(0) if waiting else None) or usual(request)


def test_good_drafts_are_kept_whole_sent_in_batches_and_paid_for_once(translate, mock):
    asked = [*SOURCES[:35], "Open new file", ONE]
    assert "Would send 35 strings in 3 requests" in translate(*asked, "--dry-run").out
    assert not mock.requests
    assert translate(*asked).lines == [*DRAFTS[:35], "Neue Datei öffnen", ITS_DRAFT]
    assert sorted(each["source"] for each in mock.strings) == sorted(SOURCES[:35])
    assert min(len(request.strings) for request in mock.requests) >= 10
    assert translate(*SOURCES[:35]).lines == DRAFTS[:35]
    assert len(mock.requests) == 3
    [cost] = translate(*SOURCES[:40], "--dry-run", "--json").json
    assert (cost["strings"], cost["cached"]) == (5, 35)


def test_a_request_holds_what_the_base_knows_as_data(base, translate, mock, calque, write, tmp_path):
    calque("correct", base, "Open new list", "Neue Liste aufmachen")
    with KnowledgeBase(base) as kb:
        kb.add_term("card", "Karte")
    catalogue = f'msgid ""\nmsgstr "Language: de\\n"\n\n#. On a button\nmsgctxt "menu"\nmsgid "{ONE}"\nmsgstr ""\n'
    translate("-i", write("new.po", catalogue), "-o", tmp_path / "out.po", "--draft-instructions", "Say du.")
    [request] = mock.requests
    [string] = request.strings
    assert string["examples"][0] == {"source": "Open new list", "target": "Neue Liste aufmachen", "corrected": True}
    assert len(string["examples"]) >= 3
    assert string["glossary"] == [{"source": "card", "target": "Karte"}]
    assert (string["key"], string["comments"]) == ("menu", ["On a button"])
    assert request.data["project_instructions"] == "Say du."
    assert request.body["messages"][:-1] == [{"role": "system", "content": protocol.INSTRUCTIONS}]
    assert "n" not in request.body
    assert ITS_DRAFT in (tmp_path / "out.po").read_text("utf-8")


def test_a_folder_is_asked_for_in_one_go(translate, mock, tmp_path):
    (folder := tmp_path / "locale").mkdir()
    for number in range(4):
        entries = "".join(f'\nmsgid "{source}"\nmsgstr ""\n' for source in SOURCES[3 * number : 3 * number + 3])
        (folder / f"{number}.po").write_text(f'msgid ""\nmsgstr "Language: de\\n"\n{entries}')
    arguments = "-i", folder, "-o", tmp_path / "out"
    assert "12 strings in 1 request" in translate(*arguments, "--dry-run").out
    assert not list(tmp_path.glob("out/*"))
    translate(*arguments)
    assert [len(request.strings) for request in mock.requests] == [12]
    assert DRAFTS[11] in (tmp_path / "out" / "3.po").read_text("utf-8")


def test_faulty_drafts_are_asked_for_once_more_together_with_the_fault_named(translate, mock):
    faulty = SOURCES[:60:5]
    mock.draft = lambda each: NEW[each["source"]] + " {x}" * (each["source"] in faulty and "rejected" not in each)
    assert translate(*SOURCES[:60]).lines == DRAFTS[:60]
    assert sorted(each["source"] for each in mock.requests[-1].strings) == sorted(faulty)
    assert all("{x}" in each["rejected"]["fault"] for each in mock.requests[-1].strings)
    assert len(mock.strings) == 72


@pytest.mark.parametrize(
    ("source", "draft", "edit", "fault"),
    [
        ("Open new card {name}", "Neue Karte öffnen", None, "{name}"),
        (ONE, ONE, None, "source's language"),
        (ONE, "Das kann ich leider nicht übersetzen. " * 4, None, "far longer"),
        (ONE, ITS_DRAFT, "glossary", "glossary requires"),
        (ONE, ITS_DRAFT, "written", "template requires"),
        (ONE, ITS_DRAFT, "disabled", "must not be translated"),
    ],
)
def test_a_draft_that_fails_twice_is_left_to_the_chart(base, translate, mock, calque, source, draft, edit, fault):
    with KnowledgeBase(base) as kb:
        if edit == "glossary":
            kb.add_term("card", "Kachel")
        elif edit == "written":
            kb.add_template("#card: -> Kachel")
        elif edit == "disabled":
            kb.disable_template(next(each.id for each in kb.templates("open") if each.notation.endswith("> öffnen")))
    mock.draft = lambda _: draft
    result = translate(source)
    assert result.out == calque("translate", base, source).out
    assert fault in result.err
    assert [fault in str(each.get("rejected")) for each in mock.strings] == [False, True]


def test_a_literal_may_begin_a_compound(translate, mock):
    mock.draft = lambda _: "Neue .xml-Datei öffnen"
    assert translate("Open new .xml file").lines == ["Neue .xml-Datei öffnen"]


def test_the_trace_tells_the_users_words_from_the_models(base, mock, calque):
    [trace] = calque("explain", base, ONE, "--json", *mock.options).json

    def steps(step):
        return [step, *(each for child in step["children"] for each in steps(child))]

    reasons = {step["source"]: step["reason"] for step in steps(trace["derivations"][0])}
    assert trace["translation"] == ITS_DRAFT
    assert "only the language model" in reasons["card"]
    assert "pairs" in reasons["new"] and "language model" not in reasons["new"]


def test_a_base_that_names_an_endpoint_sends_nothing_on_another_machine(base, mock, calque, monkeypatch, tmp_path):
    calque("relearn", base, *mock.options)
    assert calque("translate", base, ONE).lines == [ITS_DRAFT]
    monkeypatch.setenv("CALQUE_CONFIG_DIR", str(tmp_path / "another"))
    mock.requests.clear()
    calque("translate", base, SOURCES[1], "--dry-run", *mock.options)
    for command in (("translate", base, SOURCES[1]), ("explain", base, SOURCES[1], "--draft-model", "toy")):
        assert f"pass --draft-endpoint {mock.url}" in calque(*command).err
    calque("relearn", base)
    assert not mock.requests
    monkeypatch.setenv("CALQUE_DRAFT_ENDPOINT", mock.url)
    assert calque("translate", base, SOURCES[1]).lines == [DRAFTS[1]]


def test_only_its_own_key_is_sent_and_it_is_kept_nowhere(base, translate, mock, calque, monkeypatch, tmp_path):
    for name in ("OPENAI_API_KEY", "OPENAI_ORG_ID", "OPENAI_PROJECT_ID"):
        monkeypatch.setenv(name, "not-for-calque")
    monkeypatch.setenv("OPENAI_CUSTOM_HEADERS", "X-Token: not-for-calque")
    translate(ONE)
    monkeypatch.setenv("CALQUE_DRAFT_KEY", KEY)
    calque("relearn", base, *mock.options)
    translate(SOURCES[1])
    assert mock.requests[-1].headers["authorization"] == f"Bearer {KEY}"
    assert "not-for-calque" not in str(mock.requests)
    for status in (401, 404):
        failing(mock, Reply(status, {"error": {"message": f"Bad key {KEY}"}}))
        said = translate(SOURCES[2]).err
        assert str(status) in said and KEY not in said
    assert not any(KEY.encode() in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())


def test_a_redirect_is_not_followed(translate, mock):
    with MockEndpoint(mock.draft) as other:
        failing(mock, Reply(307, "", {"Location": f"{other.url}/chat/completions"}))
        assert "redirect" in translate(ONE).err
        assert not other.requests


@pytest.mark.parametrize(
    "reply",
    [
        Reply(429, {"error": {"message": "Slow down"}}, {"Retry-After": "0"}),
        Reply(503, "The queue is full"),
        Reply(400, {"error": {"message": "Unsupported", "param": "max_tokens"}}),
        Reply(200, ["no completion"]),
        completion("Here you are!"),
        completion(None, "length"),
    ],
)
def test_a_request_that_fails_is_made_again(translate, mock, reply):
    failing(mock, reply)
    assert translate(*SOURCES[:10]).lines == DRAFTS[:10]
    assert len(mock.requests) == 2
    assert ("max_completion_tokens" in mock.requests[1].body) == (reply.status == 400)


def test_a_spent_quota_ends_the_asking_and_loses_nothing(translate, mock):
    failing(mock, None, Reply(429, {"error": {"message": "Pay", "code": "insufficient_quota"}}))
    result = translate(*SOURCES[:20])
    assert "quota" in result.err and len(mock.requests) == 2
    assert result.lines[:10] == DRAFTS[:10] and "card" in result.lines[10]
    assert translate(*SOURCES[:20]).lines == DRAFTS[:20]
    assert [each["source"] for each in mock.strings[20:]] == SOURCES[10:20]


def test_the_whole_entries_of_a_cut_off_reply_are_kept(translate, mock):
    whole = json.dumps({"translations": [{"id": at, "text": text} for at, text in enumerate(DRAFTS[:10], 1)]})
    failing(mock, completion(whole[: whole.index('"id": 7') + 24], "length"))
    assert translate(*SOURCES[:10]).lines == DRAFTS[:10]
    assert [each["source"] for each in mock.strings[10:]] == SOURCES[6:10]


def test_thoughts_and_fences_are_passed_over(translate, mock):
    thoughts = 'Perhaps {"id": 1, "text": "Nein"}</think>'
    mock.respond = lambda request: completion(f"{thoughts}\n```json\n{mock.content(request)}\n```")
    assert translate(ONE).lines == [ITS_DRAFT]


def stalling(mock):
    """Only the first request is answered. Returns events: that another has come, and to let the mock answer again."""
    usual, has_stalled, release = mock.respond, threading.Event(), threading.Event()

    def respond(request):
        if len(mock.requests) > 1:
            has_stalled.set()
            release.wait(120)
        return usual(request)

    mock.respond = respond
    return has_stalled, release


def test_a_time_out_leaves_the_rest_to_the_chart(translate, mock):
    _, release = stalling(mock)
    translate(*SOURCES[:10])
    result = translate(*SOURCES[:20], "--draft-timeout", 0.1)
    release.set()
    assert "--draft-timeout" in result.err
    assert result.lines[:10] == DRAFTS[:10] and "card" in result.lines[10]


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_ctrl_c_keeps_what_had_arrived(base, translate, mock):
    has_stalled, release = stalling(mock)
    code = "import sys, signal; from kb.cli.app import run; signal.signal(2, signal.default_int_handler)"
    command = [sys.executable, "-c", f"{code}; sys.exit(run(sys.argv[1:]))", "translate", base, *SOURCES[:20]]
    with subprocess.Popen([*command, *mock.options], stderr=subprocess.PIPE, text=True) as process:
        assert has_stalled.wait(300)
        os.kill(process.pid, signal.SIGINT)
        said = process.communicate(timeout=100)[1]
    release.set()
    assert process.returncode == 130 and "Traceback" not in said
    assert "10 strings in 1 request" in translate(*SOURCES[:20], "--dry-run").out


def test_a_model_that_cannot_translate_is_given_up_and_the_user_told(base, translate, mock, calque, write):
    mock.draft = lambda each: each["source"]
    result = translate(*SOURCES)
    assert result.out == calque("translate", base, *SOURCES).out
    assert "cannot translate" in result.err
    assert len({each["source"] for each in mock.strings}) < len(SOURCES)
    dev = write("dev.tsv", "".join(f"{source}\t{target}\n" for source, target in NEW.items()))
    assert "will not be asked" in calque("relearn", base, "--dev", dev, *mock.options).err


@pytest.mark.parametrize(("nouns", "outcome"), [(UNKNOWN, "kept whole"), ({}, "will not be asked")])
def test_relearn_measures_the_model_and_keeps_what_it_found(base, mock, calque, write, nouns, outcome):
    """The second model is wrong in a way that no check can see, on strings that the chart gets right."""
    pairs = strings(nouns) or {f"{source}.": f"{target}." for source, target in strings(KNOWN).items()}
    mock.draft = lambda each: pairs[each["source"]] if nouns else " ".join(pairs[each["source"]].split()[::-1])
    dev = write("dev.tsv", "".join(f"{source}\t{target}\n" for source, target in list(pairs.items())[:40]))
    assert "Would send 40 strings" in calque("relearn", base, "--dev", dev, "--dry-run", *mock.options).out
    assert outcome in calque("relearn", base, "--dev", dev, *mock.options).err
    pairs |= NEW
    mock.requests.clear()
    assert (calque("translate", base, SOURCES[-1]).lines == DRAFTS[-1:]) == bool(nouns) == bool(mock.requests)
