import errno
import gzip
import io
import os
import sys

import pytest

from kb.errors import InputError
from kb.files import atomic_output, lines_with_ends, read_lines

SIMPLIFIED = "Open the window.\t打开窗户。\nI like tea.\t我喜欢茶。\n"
TRADITIONAL = "Open the window.\t打開窗戶。\nI like tea.\t我喜歡茶。\n"
JAPANESE = "Open the window.\t窓を開けてください。\n"


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "input.txt").write_bytes(data)
        return tmp_path / "input.txt"

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((SIMPLIFIED, e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "gb18030")),
        *((SIMPLIFIED, f"utf-{bits}-{order}") for bits in (16, 32) for order in ("le", "be")),
        ("一个人在家。\n", "utf-16-le"),
        (TRADITIONAL, "big5"),
        (TRADITIONAL, "gbk"),
        (JAPANESE, "shift_jis"),
        (JAPANESE, "euc_jp"),
        ("A tradução não é fácil.\n", "cp1252"),
        ("It’s Tom’s.\n", "cp1252"),
    ],
)
def test_the_encoding_is_found(saved, text, encoding):
    assert read_lines(saved(text.encode(encoding))) == text.splitlines()


@pytest.mark.parametrize(("text", "encoding"), [("Привет, мир", "cp1251"), ("Zażółć gęślą", "cp1250"), ("懊寸", "gbk")])
def test_a_doubtful_encoding_is_asked_for(saved, text, encoding):
    path = saved(text.encode(encoding))
    with pytest.raises(InputError, match="--encoding"):
        read_lines(path)
    assert read_lines(path, encoding) == [text]


def test_a_stray_byte_is_named_by_its_line(saved):
    with pytest.raises(InputError, match="line 3: byte 0xEB"):
        read_lines(saved(SIMPLIFIED.encode() + b"Zo\xeb\n"))


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("", []),
        ("a\r\nb\nc", ["a", "b", "c"]),
        ("a\rb\r", ["a", "b"]),
        ("a\n\n", ["a", ""]),
        ("a\u2028b\u2029c\x85d\fe\rf\ng\n", ["a\u2028b\u2029c\x85d\fe\rf", "g"]),
        ("a\rb\n", ["a\rb"]),
    ],
)
def test_where_lines_end(saved, text, lines):
    assert read_lines(saved(text.encode())) == lines
    assert [line.rstrip("\r\n") for line in lines_with_ends(text)] == lines


def test_gzip_in_several_members_from_stdin(monkeypatch):
    data = gzip.compress(b"one\n" * 200_000) + gzip.compress(b"two\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read_lines("-") == ["one"] * 200_000 + ["two"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(b"a" * (40 << 20)), "unpacks to over"),
        (gzip.compress(SIMPLIFIED.encode())[:-9], "cut short"),
        (b"\x1f\x8b" + b"junk" * 9, "damaged"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
    ids=["swelling", "short", "damaged", "binary"],
)
def test_unusable_content(saved, data, message):
    with pytest.raises(InputError, match=message):
        read_lines(saved(data))


def test_unusable_arguments(tmp_path, saved):
    with pytest.raises(InputError, match="no such file"):
        read_lines(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_lines(tmp_path)
    with pytest.raises(InputError, match="unknown encoding"):
        read_lines(saved(b"a"), "rot13")


def test_output_keeps_permissions_and_links(saved, tmp_path):
    path = saved(b"old")
    path.chmod(0o640)
    (tmp_path / "link").symlink_to(path)
    with atomic_output(tmp_path / "link") as stream:
        stream.write(b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_full_disk_leaves_the_old_file(saved, tmp_path):
    path = saved(b"old")
    with pytest.raises(InputError, match="free some space"), atomic_output(path) as stream:
        stream.write(b"half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old"


def test_output_needs_its_folder(tmp_path):
    with pytest.raises(InputError, match="create its folder"), atomic_output(tmp_path / "absent" / "a"):
        pass


def test_output_is_gzipped_by_its_name(tmp_path):
    with atomic_output(tmp_path / "a.gz") as stream:
        stream.write(b"text")
    assert gzip.decompress((tmp_path / "a.gz").read_bytes()) == b"text"
