"""One server for a project's languages, run in this process on a free port of loopback."""

import asyncio
import base64
import contextlib
import json
import uuid
from datetime import UTC, datetime

import httpx
import pytest
import uvicorn
from standardwebhooks.webhooks import Webhook

from kb import InputError, KnowledgeBase, ReadOptions, serve_bases
from kb.progress import SILENT
from kb.serve import connections
from kb.serve.app import application
from kb.serve.engine import Engine
from kb.serve.settings import Settings

SECRET = base64.b64encode(b"the secret of these tests").decode()
FILE = {"de": "Datei", "pt-PT": "Ficheiro", "pt-BR": "Arquivo", "zh-Hant": "檔案"}


@pytest.fixture(scope="module")
def bases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bases")
    with contextlib.ExitStack() as stack:
        made = []
        for locale, word in FILE.items():
            (folder / "pairs.tsv").write_text(f"File\t{word}\n")
            made.append(stack.enter_context(KnowledgeBase(folder / f"{locale}.db", parser="none")))
            made[-1].import_files(folder / "pairs.tsv", options=ReadOptions("en", locale), workers=1)
        yield made


@pytest.fixture
async def client(bases):
    engine = Engine(bases, Settings("127.0.0.1", 0, None, SECRET, None, ()))
    config = uvicorn.Config(application(engine, SILENT), http=connections.Connection, lifespan="off", log_config=None)
    state = uvicorn.Server(config).server_state
    listening = asyncio.get_running_loop().create_server(
        lambda: connections.Connection(config, state, {}), "127.0.0.1", 0
    )
    async with await listening as server:
        address = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with httpx.AsyncClient(base_url=address, trust_env=False, timeout=300) as client:
            yield client
    engine.close()


async def translated(client, text, target):
    return (await client.post("/translate", json={"q": text, "source": "en", "target": target})).json()


async def test_every_protocol_lists_every_language(client):
    codes = [each["code"] for each in (await client.get("/languages")).json()]
    assert codes == ["en", *FILE]
    assert (await client.get("/languages/")).json()["targetLanguages"] == ["de", "pt_pt", "pt_br", "zh_hant"]
    pairs = (await client.get("/listPairs")).json()["responseData"]
    assert [each["targetLanguage"] for each in pairs] == ["de", "pt_PT", "pt_BR", "zh_Hant"]


async def test_every_protocol_answers_from_the_base_of_its_target(client):
    for code, word in {**FILE, "de_AT": "Datei", "pt_pt": "Ficheiro", "pt": "Arquivo", "pb": "Arquivo"}.items():
        assert await translated(client, "File", code) == {"translatedText": word}
        assert (await client.get(f"/en/{code}/unit/File")).json()[0]["target"] == word
        assert (await client.get(f"/translate?q=File&langpair=en|{code}")).json()["responseData"] == {
            "translatedText": word
        }
    assert (await client.get("/translate?q=File&langpair=en|zh")).json()["responseData"] == {"translatedText": "檔案"}
    assert "en to de, pt-PT, pt-BR, zh-Hant, not" in (await translated(client, "File", "fr"))["error"]


async def test_only_the_base_of_a_lessons_language_learns_it(client, bases):
    await client.post("/suggest", json={"q": "Screen", "s": "Ecrã", "source": "en", "target": "pt-PT"})
    for code, target in (("pt_BR", "Tela"), ("de_CH", "Schirm"), ("fr", "Écran")):
        event = {"action": "Translation added", "translation": code, "source": ["Screen"], "target": [target]}
        body, name, now = json.dumps(event), uuid.uuid4().hex, datetime.now(UTC)
        signature = Webhook(SECRET).sign(name, now, body)
        headers = {"webhook-id": name, "webhook-timestamp": str(now.timestamp()), "webhook-signature": signature}
        assert (await client.post("/webhook", content=body, headers=headers)).json()["learned"] == (code == "pt_BR")
    assert [len(base.history()) for base in bases] == [0, 1, 1, 0]
    assert [base.translate("Screen").translation for base in bases[1:3]] == ["Ecrã", "Tela"]


def test_bases_that_cannot_share_a_server_are_named(bases):
    for given, said in (([], "no base"), ([bases[0], bases[0]], "both for de")):
        with pytest.raises(InputError, match=said):
            serve_bases(given, port=0)


@pytest.mark.parametrize("sent", [b"", b"GET /hea", b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\nGET /hea"])
async def test_a_connection_without_a_whole_request_is_closed(client, monkeypatch, sent):
    monkeypatch.setattr(connections, "IDLE_SECONDS", 0.1)
    reader, writer = await asyncio.open_connection("127.0.0.1", client.base_url.port)
    writer.write(sent)
    async with asyncio.timeout(30):
        assert (b"200 OK" in await reader.read()) == sent.startswith(b"GET /health ")
    writer.close()
