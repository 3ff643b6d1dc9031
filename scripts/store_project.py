"""Stores a project as this release leaves it, for later ones to open: python scripts/store_project.py

It has JSON, gettext and Android strings, entries in several states, and every kind of edit. The German is
model-written. A released archive is never made again.
"""

import contextlib
import json
import tarfile
import tempfile
from pathlib import Path

from kb import KnowledgeBase, Project

RELEASED = Path(__file__).resolve().parents[1] / "tests" / "released"
NOUNS = {"note": "Notiz", "folder": "Ordner", "file": "Datei", "tag": "Schlagwort", "list": "Liste"}
VERBS = {"Delete": "löschen", "Open": "öffnen", "Rename": "umbenennen", "Share": "teilen"}
CATALOGUE = """\
msgid ""
msgstr ""
"Language: de\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=2; plural=n != 1;\\n"

msgctxt "state"
msgid "Open"
msgstr "Offen"

#, c-format
msgid "%d note"
msgid_plural "%d notes"
msgstr[0] "%d Notiz"
msgstr[1] "%d Notizen"

msgid "Delete archive"
msgstr ""
"""


def write(name: str | Path, text: str) -> Path:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)


def write_json(language: str, strings: dict[str, str]) -> None:
    write(f"locales/{language}.json", json.dumps(strings, ensure_ascii=False, indent=2) + "\n")


def write_android(folder: str, **strings: str) -> None:
    lines = "".join(f'    <string name="{name}">{text}</string>\n' for name, text in strings.items())
    write(f"res/{folder}/strings.xml", f"<resources>\n{lines}</resources>\n")


def edit(base: KnowledgeBase, outside: Path) -> None:
    base.add_placeholder("@@[a-z]+")
    base.import_files(
        write(outside / "more.tsv", "Print report\tBericht drucken\n"),
        dictionary=write(outside / "senses.tsv", "page\tSeite\n"),
        target_text=write(outside / "text.txt", "Die Notiz ist leer.\n"),
    )
    base.correct("Good night", "Gute Nacht", reach="sentence")
    base.correct("Print list", "Liste ausdrucken")
    base.add_term("archive", "Ablage")
    base.add_template("#zebra: -> Zebra")
    base.load_templates(write(outside / "animals.templates", "#lion: -> Löwe\n"))
    base.disable_template(base.templates(word="folder")[0].id)
    base.forbid_link("report", "drucken")
    base.add_to_class("thing", ["note", "file"])
    sizes = ("big", "small", "quiet")
    rooms = (f"I booked {count} {size} rooms .\n" for count in ("two", "three", "four") for size in sizes)
    base.induce_classes(write(outside / "rooms.txt", "".join(rooms)))
    ids = {pair.source: pair.id for pair in base.search_examples(limit=None)}
    base.mend_links(ids["Open note"], [(0, 1)])
    base.remove_examples([ids["Share file"]])


def make(outside: Path) -> int:
    """Makes the project in the working folder, and returns the format of its base."""
    english = {f"{noun}.{verb.lower()}": f"{verb} {noun}" for noun in NOUNS for verb in VERBS}
    german = {f"{noun}.{verb.lower()}": f"{NOUNS[noun]} {VERBS[verb]}" for noun in NOUNS for verb in VERBS}
    write_json("en", english)
    write_json("de", {key: text for key, text in german.items() if key not in ("list.share", "tag.open")})
    write("po/de.po", CATALOGUE)
    write_android("values", title="Notes", share="Share notes")
    write_android("values-de", title="Notizen")
    project = Project.init(background=False)
    project.sync()
    project.accept("de", ["tag.open"])
    with KnowledgeBase(project.base_path("de")) as base:
        edit(base, outside)
        number = base.info().format
    del english["tag.rename"]
    write_json("en", english | {"note.delete": "Discard note"})
    project.sync()
    return number


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        (root := Path(name, "project")).mkdir()
        with contextlib.chdir(root):
            number = make(Path(".."))
        with tarfile.open(path := RELEASED / f"project-{number}.tar.gz", "w:gz") as archive:
            archive.add(root, "project", filter=anonymous)
    print(path)


if __name__ == "__main__":
    main()
