"""What each format's new and existing files look like, byte for byte. `!` stands for a draft's note."""

import re

import pytest

ANDROID = """<?xml version="1.0" encoding="utf-8"?>
<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
    <!-- Never translated -->
    <string name="app" translatable="false">Open</string>
    <color name="red">#f00</color>
    <!-- A verb -->
    <string name="open">Open</string>
    <string name="alias">@string/open</string>
    <string name="close">Close</string>
    <string name="save">Save <xliff:g id="name">a file</xliff:g></string>
    <string-array name="actions">
        <item>Save</item>
        <item>@string/open</item>
    </string-array>
</resources>
"""
RESX = '<root>\r\n  <resheader name="version"><value>2.0</value></resheader>\r\n{}</root>'
QT = '<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE TS>\n<TS version="2.1"{}>\n{}</TS>\n'


def data(name, text):
    return f'  <data name="{name}" xml:space="preserve">\r\n    <value>{text}</value>\r\n  </data>\r\n'


def context(name, *messages):
    lines = (f"    <message>\n        <source>{a}</source>\n        {b}\n    </message>\n" for a, b in messages)
    return f"<context>\n    <name>{name}</name>\n{''.join(lines)}</context>\n"


def unfinished(text=""):
    return f'<translation type="unfinished">{text}</translation>'


# The source's name and text, the translation's name, its text before (None if it is new), and after.
CASES = {
    "android new": (
        "values/strings.xml",
        ANDROID,
        "values-ru/strings.xml",
        None,
        """<?xml version="1.0" encoding="utf-8"?>
<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
    <!-- A verb -->
    <!-- ! -->
    <string name="open">Открыть</string>
    <!-- ! -->
    <string name="close">Закрыть</string>
    <!-- ! -->
    <string name="save">Сохранить <xliff:g id="name">a file</xliff:g></string>
    <!-- ! -->
    <string-array name="actions">
        <item>Сохранить</item>
        <item>@string/open</item>
    </string-array>
</resources>
""",
    ),
    "android existing": (
        "values/strings.xml",
        ANDROID,
        "values-ru/strings.xml",
        """<resources>
\t<string name='close'>"Закрой"</string> <!-- sic -->
\t<string-array name="actions"><item>Одно</item></string-array>
</resources>""",
        """<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
\t<!-- ! -->
\t<string name="open">Открыть</string>
\t<string name='close'>"Закрой"</string> <!-- sic -->
\t<!-- ! -->
\t<string name="save">Сохранить <xliff:g id="name">a file</xliff:g></string>
\t<string-array name="actions"><item>Одно</item></string-array>
</resources>""",
    ),
    "json new": (
        "en.json",
        '{\r\n\t"menu": {\r\n\t\t"open": "Open",\r\n\t\t"all": ["Save", 1],\r\n\t\t"none": ""\r\n\t}\r\n}',
        "ru.json",
        None,
        '{\r\n\t"menu": {\r\n\t\t"open": "Открыть",\r\n\t\t"all": [\r\n\t\t\t"Сохранить",\r\n\t\t\t1\r\n\t\t],\r\n'
        '\t\t"none": ""\r\n\t}\r\n}',
    ),
    "json existing": (
        "en.json",
        '{"a": "Open", "b": {"c": "Close", "d": "Save"}, "e": "Delete", "f": {"g": "Open"}}',
        "ru.json",
        '{\n  "old" : "\\u0041",\n  "b" : {\n    "c" : "Моё"\n  },\n  "e" : ""\n}\n',
        '{\n  "a" : "Открыть",\n  "old" : "\\u0041",\n  "b" : {\n    "c" : "Моё",\n    "d" : "Сохранить"\n  },\n'
        '  "e" : "Удалить",\n  "f" : {\n    "g" : "Открыть"\n  }\n}\n',
    ),
    "browser extension": (
        "_locales/en/messages.json",
        '{"open": {"message": "Open", "description": "Close"}}',
        "_locales/ru/messages.json",
        None,
        '{"open": {"message": "Открыть", "description": "Close"}}',
    ),
    "arb new": (
        "app_en.arb",
        '{\n  "@@locale": "en",\n  "open": "Open",\n  "@open": {"description": "Close"}\n}\n',
        "app_ru_RU.arb",
        None,
        '{\n  "@@locale": "ru_RU",\n  "open": "Открыть"\n}\n',
    ),
    "arb existing": (
        "app_en.arb",
        '{"open": "Open", "close": "Close", "save": "Save"}',
        "app_ru.arb",
        '{"@@locale": "ru", "close": "Моё", "@close": {}}',
        '{"@@locale": "ru", "open": "Открыть", "close": "Моё", "@close": {}, "save": "Сохранить"}',
    ),
    "strings": (
        "en.lproj/Localizable.strings",
        '/* A verb */\n"Open";\n\nclose = "Close";\n"s\\"" = "Save";\n',
        "ru.lproj/Localizable.strings",
        '\ufeff/* Моё */\nclose="Закрой"; // sic\n'.encode("utf-16-le"),
        '\ufeff/* Моё */\n/* ! */\n"Open" = "Открыть";\nclose="Закрой"; // sic\n/* ! */\n"s\\"" = "Сохранить";\n',
    ),
    "properties in ASCII": (
        "app.properties",
        "a = Open\nb : long \\\n    line\nc\\ d = file\n",
        "app_ru.properties",
        "# Mine\nb=\\u043c",
        "# Mine\n# !\na=\\u041e\\u0442\\u043a\\u0440\\u044b\\u0442\\u044c\nb=\\u043c\n"
        "# !\nc\\ d=\\u0444\\u0430\\u0439\\u043b",
    ),
    "properties in UTF-8": (
        "app.properties",
        "a=Open\nb=Close\n",
        "app_ru.properties",
        "a = Моё\r\n",
        "a = Моё\r\n# !\r\nb = Закрыть\r\n",
    ),
    "resx": (
        "App.resx",
        RESX.format(
            data("a", "Open")
            + data("&gt;&gt;a.Name", "Close")
            + '  <data name="p" type="System.Drawing.Size"><value>1, 2</value></data>\r\n'
        ),
        "App.ru.resx",
        None,
        RESX.format("  <!-- ! -->\r\n" + data("a", "Открыть")),
    ),
    "qt template": (
        "app.ts",
        QT.format("", context("A", ("Open", unfinished()))),
        "app_ru.ts",
        None,
        QT.format(' language="ru"', context("A", ("Open", unfinished("Открыть")))),
    ),
    "qt from english": (
        "app_en.ts",
        QT.format(' language="en_US"', context("A", ("Open", "<translation>Open it</translation>"))),
        "app_ru_RU.ts",
        None,
        QT.format(' language="ru_RU"', context("A", ("Open", unfinished("Открыть")))),
    ),
    "qt existing": (
        "app.ts",
        QT.format(
            "", context("A", ("Open", unfinished()), ("Save", unfinished())) + context("B", ("Close", unfinished()))
        ),
        "app_ru.ts",
        QT.format(' language="ru"', context("A", ("Open", unfinished("Моё")))),
        QT.format(
            ' language="ru"',
            context("A", ("Open", unfinished("Моё")), ("Save", unfinished("Сохранить")))
            + context("B", ("Close", unfinished("Закрыть"))),
        ),
    ),
    "yaml new": (
        "en.yml",
        "# Mine\n---\nen:\n    'yes': \"Open\"\n    menu:\n        order: [Save, ':x', 3]\n        next: :symbol\n",
        "ru.yml",
        None,
        "# Mine\n---\nru:\n    # !\n    'yes': \"Открыть\"\n    menu:\n        # !\n        order:\n"
        "            - Сохранить\n            - ':x'\n            - 3\n",
    ),
    "yaml existing": (
        "en.yml",
        "en:\n  a: Open\n  b: Close\n  c:\n    d: Save\n  e: Delete\n  f:\n    g: Open\n    h: Save\n",
        "ru.yml",
        "ru:\n  # Mine\n  b: |\n    Моё\n\n  c: {} # sic\n  e:\n  f: {g: Да}\n  x: Нет\n",
        "ru:\n  # !\n  a: Открыть\n  # Mine\n  b: |\n    Моё\n\n  c: # sic\n    # !\n    d: Сохранить\n"
        '  # !\n  e: Удалить\n  f: {g: Да, "h": "Сохранить"}\n  x: Нет\n',
    ),
    "fluent": (
        "en-US/app.ftl",
        "-brand = Open\n    .gender = file\nbutton =\n    .label = Save\n"
        "    .accesskey = S\nclose = Close\n    .title = Delete\n",
        "ru/app.ftl",
        "# Mine\nclose = Моё\n",
        "# Mine\n# !\n-brand = Открыть\n    .gender = file\n# !\nbutton =\n    .label = Сохранить\n    .accesskey = С\n"
        "close = Моё\n    .title = Удалить\n",
    ),
    "markdown new": (
        "guide.md",
        "---\ntitle: Open\nlang: en\nslug: Save\n---\n# Open {#top}\n\n> - [x] Open\n>   files\n\n```\nSave\n```\n\n"
        "| Save | `Open` |\n|---|---|\n| Close | 1 |\n\n<p>\n  Delete\n</p>\n\n[a]: http://a.b/Open\n",
        "ru/guide.md",
        None,
        '---\ntitle: "Открыть"\nlang: ru\nslug: Save\n---\n# Открыть {#top}\n'
        "\n> - [x] Открыть файлы\n\n```\nSave\n```\n\n"
        "| Сохранить | `Open` |\n|---|---|\n| Закрыть | 1 |\n\n<p>\n  Удалить\n</p>\n\n[a]: http://a.b/Open\n",
    ),
    "markdown existing": (
        "guide.md",
        "# Open\n\nClose\n\n## Save\n\n- Delete\n- Open\n",
        "guide.ru.md",
        "# Моё\n\nСтарое\n",
        "# Моё\n\nСтарое\n\n## Сохранить\n\n- Удалить\n- Открыть\n",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_translation_gains_only_what_it_lacks(calque, russian_file, project, case):
    source, text, target, before, after = CASES[case]
    folder = project({source: text} | ({target: before} if before else {}))
    calque("translate", russian_file, "-i", folder / source, "-o", folder / target)
    written = (folder / target).read_bytes()
    encoding = "utf-16-le" if isinstance(before, bytes) else "utf-8"
    assert re.sub(r"Calque: confidence \d\.\d\d", "!", written.decode(encoding)) == after
    assert (folder / source).read_bytes() == text.encode()

    again = calque("translate", russian_file, "-i", folder / source, "-o", folder / target)
    assert (folder / target).read_bytes() == written and "Filled 0 units" in again.err
