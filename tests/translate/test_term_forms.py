"""Any form of a term obeys it, and a term that is put in takes the form that fits. The pairs are model-written."""

import pytest

from kb import KnowledgeBase, ReadOptions
from kb.analysis.lexicon import word_forms

OBEYING = {
    "de": [
        ("note", "Notiz", "No notes found", "Keine Notizen gefunden", True),
        ("channel", "Kanal", "In all channels", "In allen Kanälen", True),
        ("account", "Konto", "User accounts", "Benutzerkonten", True),
        ("location", "Standort", "Location name", "Standortname", True),
        ("language", "Sprache", "Language code", "Sprachcode", True),
        ("translation", "Übersetzung", "Translation memory", "Übersetzungsspeicher", True),
        ("file", "Datei", "PDF files", "PDF-Da&teien", True),
        ("webhook", "Webhook", "All webhooks", "Alle Webhooks", True),
        ("private chat", "privater Chat", "In private chats", "In privaten Chats", True),
        ("delete", "löschen", "It was deleted.", "Es wurde gelöscht.", True),
        ("choose", "wählen", "Only chosen users", "Nur ausgewählte Benutzer", True),
        ("change", "Änderung", "Change of strings", "Zeichenketten ändern", True),
        ("search", "suchen", "Search again", "Erneut versuchen", False),
        ("add", "hinzufügen", "Please add it.", "Bitte fügen Sie es hinzu.", True),
        ("file", "Datei", "Delete the file? The file is old.", "Die Datei löschen? Sie ist alt.", True),
        ("file", "Datei", "Copy the file to a file.", "Die Datei in ein File kopieren.", False),
        ("Weblate", "Weblate", "Your Weblate account", "Ihr Weblate-Konto", True),
        ("Pages", "Pages", "Open it in Pages", "In pages öffnen", False),
        ("image", "Bild", "Show the image", "Die Bildung zeigen", False),
        ("image", "Bild", "Show the image", "Das Schild zeigen", False),
        ("place", "Ort", "Choose a place", "Ein Passwort wählen", False),
        ("card", "Karte", "Open the card", "Die Kartei öffnen", False),
        ("role", "Rolle", "Choose a role", "Eine Kontrolle wählen", False),
        ("folder", "Folder", "Open the folder {folder}", "Den Ordner {folder} öffnen", False),
        ("private chat", "privater Chat", "In private chats", "In privaten Räumen", False),
    ],
    "fr": [
        ("job", "travail", "All jobs", "Tous les travaux", True),
        ("password", "mot de passe", "Saved passwords", "Mots de passe enregistrés", True),
        ("public key", "clé publique", "Your public keys", "Vos clés publiques", True),
        ("image", "image", "Open the image", "Ouvrir l’image", True),
        ("delete", "supprimer", "They were deleted.", "Elles ont été supprimées.", True),
        ("update", "mettre à jour", "We updated it.", "Nous l’avons mis hier à jour.", True),
        ("note", "note", "Open the note", "Ouvrir la notification", False),
        ("account", "compte", "Open the account", "Ouvrir le compteur", False),
        ("port", "port", "Choose a port", "Choisir un portable", False),
        ("task", "tâche", "Delete the task", "Supprimer la tache", False),
    ],
    "ru": [
        ("folder", "папка", "No folders", "Нет папок", True),
        ("account", "учётная запись", "List of accounts", "Список учетных записей", True),
        ("webhook", "вебхук", "No webhooks", "Нет вебхуков", True),
        ("delete", "удалить", "It was deleted.", "Он был удалён.", True),
        ("file", "файл", "The file system", "Файловая система", True),
        ("key", "ключ", "Use the key", "Включить", False),
        ("translation", "перевод", "Show the translation", "Показать переводчика", False),
        ("string", "строка", "Show the string", "Показать строй", False),
    ],
    "ko": [
        ("file", "파일", "Open the file", "파일을 엽니다", True),
        ("file", "파일", "Open the file", "파이프", False),
    ],
    "zh": [
        ("file", "文件", "File name", "文件名", True),
        ("window", "窗", "Open the window", "打开窗户", False),
        ("Git", "Git", "Commit with Git", "用Git提交", True),
        ("Git", "Git", "Commit with Git", "用GitHub提交", False),
    ],
}


def learned(tmp_path, code, pairs):
    path = tmp_path / "pairs.tsv"
    path.write_text("".join(f"{source}\t{target}\n" for source, target in [("en", code), *pairs]), "utf-8")
    base = KnowledgeBase(tmp_path / "k.db")
    base.import_files(path)
    return base


def with_terms(base, terms, *texts):
    for term in terms.items():
        base.add_term(*term)
    return [each.translation for each in base.translate_many(texts)]


@pytest.mark.parametrize("code", OBEYING)
def test_a_form_or_a_compound_obeys_a_term_and_a_like_word_does_not(tmp_path, write, code):
    with KnowledgeBase(tmp_path / "k.db") as base:
        terms = write("terms.tsv", f"zebra\t{OBEYING[code][0][1]}\nyak\t{OBEYING[code][1][1]}\n")
        base.load_glossary(terms, options=ReadOptions("en", code))
        for source, target, text, translation, obeys in OBEYING[code]:
            term = base.add_term(source, target)
            assert base.missing_terms(text, translation) == ([] if obeys else [term]), translation
            base.remove_term(term.id)


def test_a_longer_term_does_not_stand_for_a_shorter_one(tmp_path, write):
    with KnowledgeBase(tmp_path / "k.db") as base:
        base.load_glossary(write("terms.tsv", "en\tzh\nfile\t文件\nfolder\t文件夹\n"))
        assert [term.source for term in base.missing_terms("A file and a folder", "档案和文件夹")] == ["file"]


def test_a_handful_of_pairs_give_a_term_its_plural(calque, tmp_path, write):
    pairs = (
        "Folders\tVerzeichnisse\nFolder\tVerzeichnis\nNo folders found\tKeine Verzeichnisse gefunden\n"
        "No notes found\tKeine Notizen gefunden\nDelete note\tNotiz löschen\nDelete all notes\tAlle Notizen löschen\n"
        "No photos found\tKeine Fotos gefunden\n"
    )
    calque("import", tmp_path / "k.db", write("pairs.tsv", pairs), "--target", "de")
    calque("glossary", tmp_path / "k.db", write("terms.tsv", "folder\tMappe\nphoto\tBild\nnote\tNotiz\n"))
    texts = {
        "Folders": "Mappen",
        "Folder": "Mappe",
        "No folders found": "Keine Mappen gefunden",
        "No photos found": "Keine Bilder gefunden",
        "Delete all photos": "Alle Bilder löschen",
        "No notes found": "Keine Notizen gefunden",
    }
    assert calque("translate", tmp_path / "k.db", *texts).lines == list(texts.values())
    assert "Bild becomes Bilder" in " ".join(calque("explain", tmp_path / "k.db", "Delete all photos").out.split())


def test_german_articles_compounds_and_names(tmp_path):
    nouns = {"file": "Datei", "list": "Liste", "group": "Gruppe", "page": "Seite", "language": "Sprache"}
    masculine = {"folder": "Ordner", "filter": "Filter", "key": "Schlüssel", "server": "Server", "user": "Benutzer"}
    pairs = [("Folder name", "Ordnername"), ("Name", "Name"), ("All servers", "Alle Server")]
    for words, new, the, inside in ((nouns, "Neue", "Die", "in der"), (masculine, "Neuer", "Den", "im")):
        for word, noun in words.items():
            pairs += [(word, noun), (f"New {word}", f"{new} {noun}"), (f"Open the {word}", f"{the} {noun} öffnen")]
            pairs += [(f"Search in the {word}", f"Suchen {inside} {noun}")]
    with learned(tmp_path, "de", pairs) as base:
        terms = {"folder": "Akte", "server": "Datenbank", "Pages": "Pages", "settings": "Einstellungen"}
        texts = {
            "New folder": "Neue Akte",
            "Open the folder": "Die Akte öffnen",
            "Search in the folder": "Suchen in der Akte",
            "Folder name": "Aktenname",
            "All servers": "Alle Datenbanken",
        }
        assert with_terms(base, terms, *texts) == list(texts.values())
        assert "Pages" in base.translate("Search in Pages").translation.split()
        assert "Einstellungen" in base.translate("Open the settings").translation.split()


def test_french_articles_part_join_and_lose_their_vowel(tmp_path):
    genders = {
        ("le ", "du ", "Nouveau"): "file fichier|project projet|folder dossier|document document|comment commentaire",
        ("la ", "de la ", "Nouvelle"): "translation traduction|version version|language langue|section section",
        ("l’", "de l’", "Nouvelle"): "option option|action action|image image",
    }
    pairs = [("Delete the files", "Supprimer les fichiers"), ("Delete the versions", "Supprimer les versions")]
    for (the, of, new), nouns in genders.items():
        for word, noun in map(str.split, nouns.split("|")):
            pairs += [(word, noun), (f"Delete the {word}", f"Supprimer {the}{noun}"), (f"New {word}", f"{new} {noun}")]
            pairs += [(f"Name of the {word}", f"Nom {of}{noun}")]
    with learned(tmp_path, "fr", pairs) as base:
        terms = {"folder": "collection", "image": "document", "project": "opération", "file": "clé publique"}
        texts = {
            "Name of the folder": "Nom de la collection",
            "New folder": "Nouvelle collection",
            "Name of the image": "Nom du document",
            "Delete the project": "Supprimer l’opération",
            "Delete the files": "Supprimer les clés publiques",
        }
        assert with_terms(base, terms, *texts) == list(texts.values())


def test_a_russian_term_takes_the_case_of_its_place(tmp_path):
    nouns = {
        "file": "файл файл файле файлов",
        "project": "проект проект проекте проектов",
        "server": "сервер сервер сервере серверов",
        "group": "группа группу группе групп",
        "team": "команда команду команде команд",
        "string": "строка строку строке строк",
    }
    frames = {"{}": "{}", "Delete the {}": "Удалить {}", "Error in the {}": "Ошибка в {}", "List of {}s": "Список {}"}
    pairs = [
        (source.format(word), target.format(form))
        for word, forms in nouns.items()
        for (source, target), form in zip(frames.items(), forms.split(), strict=True)
    ]
    with learned(tmp_path, "ru", pairs) as base:
        texts = {
            "Delete the file": "Удалить карту",
            "Error in the file": "Ошибка в карте",
            "List of groups": "Список отделов",
            "List of channels": "Список каналов",
        }
        terms = {"file": "карта", "group": "отдел", "channel": "канал"}
        assert with_terms(base, terms, *texts) == list(texts.values())


def test_a_damaged_dictionary_in_the_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("CALQUE_CACHE_DIR", str(tmp_path))
    read = word_forms.word_forms.__wrapped__
    forms = read("hi").forms("फ़ाइलें")
    [path] = tmp_path.glob("forms-hi-*")
    whole = path.read_bytes()
    for size in (0, len(whole) // 2):
        path.write_bytes(whole[:size])
        assert (read("hi").forms("फ़ाइलें"), path.read_bytes()) == (forms, whole)
    assert read("hi").forms("फ़ाइलें") == forms != ("फ़ाइलें",)
