"""The one place that opens files. They are read gzipped or not, and written whole or not at all."""

import errno
import gzip
import io
import itertools
import os
import re
import stat
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO, cast

from .charset import decode
from .errors import InputError

FilePath = str | os.PathLike[str]

CHUNK_BYTES = 1 << 18
MAX_UNPACKED_BYTES = 4 << 30
MAX_PACKING_RATIO = 200
ALWAYS_UNPACKED_BYTES = 32 << 20
REPLACING_SECONDS = 2.0

_PICTURES = {
    **{code: chr(0x2400 + code) for code in range(0x20)},
    **{code: f"\\x{code:02x}" for code in range(0x7F, 0xA0)},
    **{code: f"\\u{code:04x}" for code in (0x2028, 0x2029)},
}


def display_name(path: FilePath) -> str:
    """What messages call the file."""
    return "stdin" if str(path) == "-" else os.fsencode(path).decode("utf-8", "replace")


def nearby_name(path: FilePath) -> str:
    """What messages call a file that the user did not name: its path from the working folder."""
    try:
        return display_name(os.path.relpath(path))
    except (ValueError, OSError):  # another drive, or a working folder that is gone
        return display_name(path)


def read_lines(path: FilePath, encoding: str | None = None, notify: Callable[[str], None] | None = None) -> list[str]:
    """The lines of a file, without their ends. `-` is stdin. `notify` hears of a guessed encoding."""
    decoded = decode(b"".join(read_chunks(path)), display_name(path), encoding)
    if decoded.guessed and notify:
        notify(decoded.guess_notice(display_name(path)))
    return [line.rstrip("\r\n") for line in lines_with_ends(decoded.text)]


def lines_with_ends(text: str) -> list[str]:
    """Lines end at LF, or at CR in a text that has no LF. Each keeps its own end."""
    end = "\r" if "\n" not in text else "\n"
    return re.findall(f"[^{end}]*{end}|[^{end}]+", text)


def read_chunks(path: FilePath) -> Iterator[bytes]:
    """The bytes of a file in large pieces, unpacked if they are gzipped."""
    name = display_name(path)
    if os.path.isdir(path):
        raise InputError("this is a folder; name a file in it", name)
    try:
        with nullcontext(sys.stdin.buffer) if str(path) == "-" else open(path, "rb") as stream:
            first = stream.read(CHUNK_BYTES)
            chunks = itertools.chain([first], iter(lambda: stream.read(CHUNK_BYTES), b""))
            yield from _gunzip(chunks, name) if first.startswith(b"\x1f\x8b") else chunks
    except FileNotFoundError:
        raise InputError("no such file; check the path", name) from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path and its permissions", name) from None


def check_unpacked_size(packed: int, unpacked: int, name: str) -> None:
    """Refuse an archive that swells as no real text does."""
    if unpacked > min(MAX_UNPACKED_BYTES, max(ALWAYS_UNPACKED_BYTES, packed * MAX_PACKING_RATIO)):
        raise InputError(
            f"unpacks to over {MAX_UNPACKED_BYTES >> 30} GB or {MAX_PACKING_RATIO} times its size; "
            "if it is genuine, unpack or split it first",
            name,
        )


def _gunzip(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    member = zlib.decompressobj(wbits=31)
    packed = unpacked = 0
    try:
        for chunk in chunks:
            while chunk := chunk.lstrip(b"\0") if member.eof else chunk:
                if member.eof:
                    member = zlib.decompressobj(wbits=31)
                piece = member.decompress(chunk, CHUNK_BYTES)
                rest = member.unused_data if member.eof else member.unconsumed_tail
                packed += len(chunk) - len(rest)
                unpacked += len(piece)
                check_unpacked_size(packed, unpacked, name)
                chunk = rest
                yield piece
    except zlib.error:
        raise InputError("the gzip data is damaged; get a new copy", name) from None
    if not member.eof:
        raise InputError("the gzip data is cut short; get a new copy", name)


@contextmanager
def atomic_output(path: FilePath) -> Iterator[BinaryIO]:
    """A binary stream that becomes `path` only if the block ends well. `-` is stdout; `.gz` is gzipped."""
    try:
        if str(path) == "-" or (os.path.exists(path) and not os.path.isfile(path)):
            yield from _write_through(path)
        else:
            yield from _write_and_rename(Path(os.path.realpath(path)))
    except OSError as error:
        if is_closed_pipe(error):
            raise
        remedies = {
            errno.EBUSY: "close it there, or name another file",
            errno.ENOSPC: "free some space",
            errno.EDQUOT: "free some space",
            errno.ENOENT: "create its folder first",
            errno.EISDIR: "name a file",
        }
        remedy = remedies.get(error.errno or 0, "choose a place that you can write to")
        name = "stdout" if str(path) == "-" else display_name(path)
        raise InputError(f"cannot be written ({error.strerror or error}); {remedy}", name) from None


def _write_through(path: FilePath) -> Iterator[BinaryIO]:
    """A pipe or a device cannot be replaced, so it gets the bytes once they are complete."""
    buffer = io.BytesIO()
    yield buffer
    sys.stdout.flush()
    with nullcontext(sys.stdout.buffer) if str(path) == "-" else open(path, "wb") as stream:
        stream.write(buffer.getvalue())
        stream.flush()


def _write_and_rename(path: Path) -> Iterator[BinaryIO]:
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    draft = path.with_name(f".calque-{os.urandom(6).hex()}.tmp")
    stream = draft.open("xb")
    try:
        with stream:
            if path.exists():
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
            if path.suffix.lower() == ".gz":
                with gzip.GzipFile(path.stem, "wb", fileobj=stream, mtime=0) as packed:
                    yield cast(BinaryIO, packed)
            else:
                yield stream
            stream.flush()
            os.fsync(stream.fileno())
        replace_file(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def replace_file(draft: Path, path: Path) -> None:
    """Rename `draft` to `path`. On Windows, retry for a while, as a virus scanner may have the file open."""
    deadline = time.monotonic() + REPLACING_SECONDS
    while True:
        try:
            os.replace(draft, path)
            return
        except PermissionError as error:
            if sys.platform != "win32":
                raise
            if time.monotonic() > deadline:
                raise OSError(errno.EBUSY, "another program has it open") from error
        time.sleep(0.05)


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of the output has gone away, which Windows reports as an invalid argument."""
    is_invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid)


def visible(text: str) -> str:
    """Text that is safe to put on a terminal: each control character is shown as its picture or code."""
    return text if text.isprintable() else text.translate(_PICTURES)
