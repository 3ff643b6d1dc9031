import asyncio
import contextlib
import json
import socket
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
from libretranslatepy import LibreTranslateAPI
from standardwebhooks.webhooks import Webhook
from starlette.exceptions import HTTPException

from kb import KnowledgeBase
from kb.serve import settings
from kb.serve.engine import Engine
from kb.serve.languages import is_same_variant, names_language
from kb.serve.served import Correction
from kb.serve.webhook import _corrections

TEXTS = ["Mary closed the door.", "He reads 3 books/papers? 100% & more.\nShe likes tea.", "  Open %(name)s "]


def delivery(server, secret=None, age=0, **event):
    """A request as Weblate's add-on makes it."""
    body = json.dumps({"change_id": 1, "action": "Translation changed", "translation": "zh_Hans"} | event)
    name, now = uuid.uuid4().hex, datetime.now(UTC) - timedelta(seconds=age)
    signature = Webhook(secret or server.secret).sign(name, now, body)
    headers = {"webhook-id": name, "webhook-timestamp": str(now.timestamp()), "webhook-signature": signature}
    return {"url": "/webhook", "content": body, "headers": headers}


def translated(server, text):
    return server.translate(text).json()["translatedText"]


def edits(server):
    with KnowledgeBase(server.base) as base:
        return len(base.history())


def test_every_protocol_answers_as_the_command_line_does(server, calque):
    results = calque("translate", server.base, *TEXTS, "--json", "--parser", "chunker").json
    assert translated(server, TEXTS) == [result["translation"] for result in results]
    for text, result in zip(TEXTS, results, strict=True):
        assert LibreTranslateAPI(server.url).translate(text, "en", "zh") == result["translation"]
        assert server.client.get(f"/translate?q={quote(text, '')}&markUnknown=no&langpair=en_US|zh&key=").json() == {
            "responseData": {"translatedText": result["translation"]},
            "responseStatus": 200,
            "responseDetails": None,
        }
        assert server.client.get(f"/en/zh_hans/unit/{quote(text, '')}").json() == [
            {"source": text, "target": result["translation"], "quality": round(100 * result["confidence"])}
        ]


def test_chinese_is_listed_with_its_script(server):
    listed = LibreTranslateAPI(server.url).languages()
    assert [(each["code"], each["targets"]) for each in listed] == [("en", ["zh-Hans"]), ("zh-Hans", [])]
    assert server.client.get("/listPairs").json()["responseData"] == [
        {"sourceLanguage": "en", "targetLanguage": "zh_Hans"}
    ]
    assert server.client.get("/languages/").json() == {"sourceLanguages": ["en"], "targetLanguages": ["zh_hans"]}


def test_alternatives_detection_and_forms(server):
    reply = server.translate(TEXTS[:1], source="auto", target="ZH-hans", alternatives=2).json()
    assert (len(reply["alternatives"][0]), reply["detectedLanguage"][0]["language"]) == (2, "en")
    fields = {name: (None, value) for name, value in {"q": TEXTS[0], "source": "en", "target": "zh"}.items()}
    assert server.client.post("/translate", files=fields).json() == {"translatedText": reply["translatedText"][0]}


def test_other_languages_are_refused_but_for_weblates_check_of_its_settings(server):
    assert server.translate(["test"], target="de").json() == {"translatedText": ["test"]}
    assert server.client.get("/en/de/unit/test").json() == []
    for target in ("de", "zt", "zh-Hant"):
        assert server.translate("door", target=target).status_code == 400
    reply = server.client.get("/translate?q=door&langpair=en|de")
    assert (reply.status_code, reply.json()["responseStatus"]) == (200, 400)
    assert "en to zh" in reply.json()["responseDetails"]


def test_codes_and_variants():
    assert [names_language(asked, code) for asked, code in [("pb", "pt"), ("nld", "nl"), ("sr_Latn", "sr")]] == [
        True,
        True,
        False,
    ]
    assert [is_same_variant(asked, "de") for asked in ("de", "de_DE", "de_CH", "de@formal")] == [
        True,
        True,
        False,
        False,
    ]


def test_a_suggestion_is_one_edit_that_can_be_undone(server, calque):
    text, count = "The cat sees the moon.", edits(server)
    before = translated(server, text)
    for _ in range(2):
        reply = server.client.post("/suggest", data={"q": text, "s": "猫望月。", "source": "en", "target": "zh"})
        assert reply.json() == {"success": True}
    assert (translated(server, text), edits(server)) == ("猫望月。", count + 1)
    calque("undo", server.base)
    assert translated(server, text) == before


def test_an_edit_from_the_command_line_shows_at_once(server, calque):
    assert "花马" not in translated(server, "I like the zebra.")
    calque("templates", "add", server.base, "#zebra: -> 花马")
    assert "花马" in translated(server, "I like the zebra.")


def test_the_webhook_teaches_what_weblate_then_asks_with_hidden_placeholders(server):
    first = delivery(server, source=["Move %(a)s to %(folder)s"], target=["向%(folder)s挪动%(a)s"])
    assert server.client.post(**first).json() == {"learned": 1}
    assert translated(server, "Move [X5X] to [X14X]") == "向[X14X]挪动[X5X]"
    server.client.post(**delivery(server, source=["Move %(a)s to %(folder)s"], target=["把%(a)s移到%(folder)s"]))
    assert server.client.post(**first).json()["learned"] == 0
    assert translated(server, "Move [X5X] to [X14X]") == "把[X5X]移到[X14X]"


def test_the_webhook_keeps_a_translation_for_each_context(server):
    wanted = {"menu.open": "打开", "status.open": "营业中"}
    for context, target in wanted.items():
        server.client.post(**delivery(server, source=["Open"], target=[target], context=context))
    assert {each: server.translate("Open", context=each).json()["translatedText"] for each in wanted} == wanted
    count = edits(server)
    server.client.post(**delivery(server, source=["Open"], target=["打开"], context="menu.open"))
    assert edits(server) == count
    assert translated(server, "Open") in wanted.values()


@pytest.mark.parametrize(
    ("text", "escaped", "charset"),
    [
        ("Café lid", str.encode, ""),
        ("Café pot", lambda text: quote(text).encode(), ""),
        ("Café cup", lambda text: text.encode("gb18030"), "; charset=GB18030"),
    ],
)
def test_a_form_is_read_whether_or_not_it_is_escaped(server, text, escaped, charset):
    headers = {"Content-Type": f"application/x-www-form-urlencoded{charset}"}
    asked = b"source=en&target=zh&q=" + escaped(text)
    assert server.client.post("/suggest", content=asked + b"&s=" + escaped("咖啡盖"), headers=headers).is_success
    assert translated(server, text) == "咖啡盖"
    assert server.client.post("/translate", content=asked, headers=headers).json() == {"translatedText": "咖啡盖"}


def test_what_is_not_utf8_is_refused_and_not_learned(server):
    count, fields = edits(server), {"q": b"lid", "s": b"l\xf6schen", "source": b"en", "target": b"zh"}
    replies = [
        server.client.post("/suggest", content=b"source=en&target=zh&q=lid&s=l\xf6schen"),
        server.client.post("/suggest?source=en&target=zh&q=lid&s=l%F6schen"),
        server.client.post("/suggest", files={name: (None, value) for name, value in fields.items()}),
        server.client.get("/en/zh/unit/l%F6schen"),
    ]
    assert [(each.status_code, "UTF-8" in each.json()["error"]) for each in replies] == [(400, True)] * 4
    assert edits(server) == count


def test_idle_connections_keep_nobody_out(server):
    with contextlib.ExitStack() as stack:
        address = "127.0.0.1", int(server.url.rpartition(":")[2])
        for _ in range(settings.MOST_CONNECTIONS + 5):
            stack.enter_context(socket.create_connection(address))
        assert LibreTranslateAPI(server.url).languages()


def test_the_webhook_teaches_plurals(server):
    server.client.post(**delivery(server, source=["%d pear", "%d pears"], target=["%d 只梨"]))
    assert translated(server, ["%d pear", "%d pears"]) == ["%d 只梨"] * 2
    reply = server.client.post(**delivery(server, source=["One quince", "%d quinces"], target=["%d 只榅桲"]))
    assert (reply.json(), translated(server, "%d quinces")) == ({"learned": 2}, "%d 只榅桲")


def test_each_plural_form_is_taught_under_its_category():
    assert _corrections(["file", "files"], ["файл", "файла", "файлов"], "ru") == [
        Correction("file", "файл"),
        Correction("files", "файлов"),
        Correction("files", "файла", "few"),
    ]
    assert _corrections(["file", "files"], ["fichier", "de fichiers", "fichiers"], "fr") == [
        Correction("file", "fichier"),
        Correction("files", "fichiers"),
        Correction("files", "de fichiers", "many"),
    ]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"action": "Automatically translated"}, 200),
        ({"action": "Marked for edit"}, 200),
        ({"translation": "zh_Hant"}, 200),
        ({"target": [""]}, 200),
        ({"target": None}, 200),
        ({"secret": "b3RoZXI="}, 403),
        ({"age": 3600}, 403),
    ],
)
def test_the_webhook_learns_only_a_persons_signed_work(server, change, status):
    count = edits(server)
    reply = server.client.post(**delivery(server, **{"source": ["A plum."], "target": ["李子。"]} | change))
    assert (reply.status_code, edits(server)) == (status, count)


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "https://page.test"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}, {"Host": "page.test:5000"}],
)
def test_a_web_page_can_neither_teach_nor_read(server, headers):
    count, lesson = edits(server), {"q": "A fig.", "s": "无花果。", "source": "en", "target": "zh"}
    assert server.client.post("/suggest", data=lesson, headers=headers).status_code == 403
    for path in ("/languages", "/translate?q=door&langpair=en|zh", "/en/zh/unit/door"):
        assert server.client.get(path, headers=headers).status_code == 403
    assert edits(server) == count


@pytest.mark.parametrize("host", ["localhost:5000", "[::1]:5000", "Proxy.test"])
def test_names_of_this_machine_are_accepted(server, host):
    assert server.client.get("/languages", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"q": ["a"] * (settings.MOST_TEXTS + 1)}, "texts at most"),
        ({"q": "a" * (settings.MOST_CHARACTERS + 1)}, "characters at most"),
        ({"q": None}, "q is missing"),
        ({"q": ["a", 1]}, "q is missing"),
        ({"q": "\ud800"}, "not valid Unicode"),
        ({"q": "a [X2X] \ud800"}, "not valid Unicode"),
        ({"context": "\udc00"}, "not valid Unicode"),
        ({"alternatives": 11}, "from 0 to 10"),
        ({"format": "pdf"}, "text or html"),
        ({"target": 3}, "target is missing"),
        ({"target": "\ud800"}, "translates en to zh"),
    ],
)
def test_a_bad_request_is_told_what_is_wrong(server, change, said):
    body = json.dumps({"q": "a", "source": "en", "target": "zh"} | change)
    reply = server.client.post("/translate", content=body, headers={"Content-Type": "application/json"})
    assert (reply.status_code, said in reply.json()["error"]) == (400, True)


def test_bodies_that_are_too_large_or_not_json_are_refused(server):
    large, headers = b"a" * (settings.MOST_BYTES + 1), {"Content-Type": "application/json"}
    for body, status in ((large, 413), (iter([large]), 413), (b"[" * 100_000, 400), (b"[]", 400), (b"\xff", 400)):
        assert server.client.post("/translate", content=body, headers=headers).status_code == status
    assert server.client.get(f"/en/zh/unit/{'a' * 500}").json() == []


async def test_requests_beyond_those_that_may_wait_are_refused(starter):
    with KnowledgeBase(starter) as base:
        engine, busy = Engine([base], settings.Settings("127.0.0.1", 0, None, None, None, ())), threading.Event()
        waiting = [asyncio.create_task(engine._run(busy.wait)) for _ in range(settings.MOST_WAITING)]
        await asyncio.sleep(0)
        with pytest.raises(HTTPException, match="429"):
            await engine.translate(engine.targets[0], ["door"])
        busy.set()
        assert all(await asyncio.gather(*waiting))
        engine.close()


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "calque.test", ""])
def test_another_address_needs_a_key(starter, calque, monkeypatch, host):
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("the network was touched"))
    monkeypatch.delenv("CALQUE_API_KEY", raising=False)
    assert "needs a key" in calque("serve", starter, "--host", host, code=1).err


def test_a_port_in_use_is_named(server, starter, calque):
    assert "Choose another --port" in calque("serve", starter, "--port", server.url.rpartition(":")[2], code=1).err


def test_a_key_is_required_and_never_logged_and_a_kill_loses_nothing(start, starter, calque):
    key = "se+cret"
    server = start(starter, CALQUE_API_KEY=key)
    assert [server.translate("door", api_key=each).status_code for each in (None, "sé", key)] == [403, 403, 200]
    assert server.client.post("/suggest", data={"q": "a", "s": "b", "source": "en", "target": "zh"}).status_code == 403
    for given, status in (("no", 403), (key, 200)):
        assert server.client.get(f"/translate?q=door&langpair=en|zh&key={given}").json()["responseStatus"] == status
        assert server.client.get("/en/zh/unit/door", auth=("weblate", given)).status_code == status
    assert server.client.get("/languages").status_code == 200  # Weblate asks for these without its key
    assert server.client.post(**delivery(server, source=["a"], target=["b"])).status_code == 403
    lessons = {f"Room {name} is free.": f"{name}房空着。" for name in "ABCDEFGH"}

    def teach(text):
        lesson = {"q": text, "s": lessons[text], "source": "en", "target": "zh", "api_key": key}
        return server.client.post("/suggest", json=lesson).status_code

    with ThreadPoolExecutor(8) as clients:
        assert set(clients.map(teach, lessons)) == {200}
    server.stop(kill=True)
    assert calque("translate", starter, *lessons).lines == list(lessons.values())
    assert "cret" not in server.log
