"""A package index on loopback, with small wheels whose translations are model-written."""

import functools
import hashlib
import io
import json
import os
import threading
import zipfile
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from babel.messages import Catalog
from babel.messages.mofile import write_mo

from kb.background import fetching, packages

NOUNS = {
    "folder": ("Ordner", "dossier"),
    "printer": ("Drucker", "copieur"),
    "calendar": ("Kalender", "calendrier"),
    "server": ("Server", "serveur"),
    "filter": ("Filter", "filtre"),
    "report": ("Bericht", "rapport"),
    "comment": ("Kommentar", "commentaire"),
}
VERBS = {
    "Delete": ("löschen", "Supprimer"),
    "Open": ("öffnen", "Ouvrir"),
    "Rename": ("umbenennen", "Renommer"),
    "Copy": ("kopieren", "Copier"),
}
GETTEXT = r".*/(?P<locale>[^/]+)/LC_MESSAGES/[^/]+\.mo"


def strings(nouns):
    """By English text: the German and the French."""
    found = {"Yes": ("Ja", "Oui"), "Try again": ("Erneut versuchen", "Réessayer")}
    for noun in nouns:
        german, french = NOUNS[noun]
        found[noun.title()] = german, french.title()
        found[f"Select a {noun}."] = f"Wählen Sie einen {german}.", f"Choisissez un {french}."
        for verb, (german_verb, french_verb) in VERBS.items():
            found[f"{verb} {noun}"] = f"{german} {german_verb}", f"{french_verb} le {french}"
    return found


def gettext_files(texts):
    for column, locale in enumerate(("de", "fr_FR")):
        catalogue, stream = Catalog(locale), io.BytesIO()
        for english, translations in texts.items():
            catalogue.add(english, translations[column])
        write_mo(stream, catalogue)
        yield f"app/locale/{locale}/LC_MESSAGES/app.mo", stream.getvalue()


def json_files(texts):
    """As they are shipped: what is not translated has the English."""
    untranslated = {f"Left in English {number}": None for number in "abcdefghij"}
    entries = list((texts | untranslated).items())
    yield "app/en.json", json.dumps({f"k{at}": english for at, (english, _) in enumerate(entries)})
    yield "app/de.json", json.dumps({f"k{at}": both[0] if both else text for at, (text, both) in enumerate(entries)})


def publish(root, name, files, catalogues, locales):
    wheel = root / name / f"{name}-1.0-py3-none-any.whl"
    wheel.parent.mkdir()
    with zipfile.ZipFile(wheel, "w") as archive:
        for path, data in files:
            archive.writestr(zipfile.ZipInfo(path), data)
        archive.writestr("app/__init__.py", "raise SystemExit('a package was run')")
        archive.writestr(f"{name}-1.0.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        archive.writestr(f"{name}-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
    data = wheel.read_bytes()
    return packages.Package(name, "1.0", "MIT", len(data), hashlib.sha256(data).hexdigest(), catalogues, locales)


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if not self.server.is_down:
            super().do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    root = tmp_path_factory.mktemp("index")
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=root)) as server:
        informal = {f"Select a {noun}.": (f"Wähle einen {NOUNS[noun][0]}.",) for noun in NOUNS}
        server.root, server.cache = root, tmp_path_factory.mktemp("machine")
        server.table = [
            publish(root, "office", gettext_files(strings(NOUNS)), GETTEXT, {"de": 44, "fr_FR": 44}),
            publish(root, "webapp", json_files(strings(NOUNS) | informal), r"app/(?P<locale>\w+)\.json", {"de": 44}),
        ]
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def index(served, monkeypatch):
    """Pip is set to this index alone. The tests share a machine's cache, unless they take `new_machine`."""
    served.asked, served.is_down = [], False
    for name in [name for name in os.environ if name.startswith("PIP_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{served.server_port}")
    monkeypatch.setenv("CALQUE_CACHE_DIR", str(served.cache))
    monkeypatch.setattr(packages, "table", lambda: served.table)
    monkeypatch.setattr(fetching, "_offline_until", 0.0)
    return served


@pytest.fixture
def new_machine(index, monkeypatch, tmp_path):
    """One that has no package yet."""
    folder = tmp_path / "packages"
    monkeypatch.setattr(packages, "cache_folder", lambda: folder)
    monkeypatch.setattr("kb.background.learning.cache_folder", lambda: folder)
    return folder / "background"
