"""`calque serve` under eight clients at once, with teaching mixed in, and then killed."""

import itertools
import json
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

import httpx
import numpy as np
import psutil

from .common import DATA, PROGRAMS, read_tsv, table
from .running import calque, folder

CLIENTS = 8
REQUESTS = 10_000
TEACHING_EVERY = 50
STRETCHES = 5
CORPUS = "weblate-en-de"


def ask(client: httpx.Client, number: int, source: str, target: str) -> tuple[str, float, bool]:
    """The kind of a request, its milliseconds, and whether it succeeded. The protocols take turns."""
    started, languages = time.perf_counter(), {"source": "en", "target": "de"}
    if is_lesson := number % TEACHING_EVERY == 0:
        reply = client.post("/suggest", json={"q": source, "s": target, **languages})
    elif number % 3 == 0:
        reply = client.post("/translate", json={"q": [source], **languages})
    elif number % 3 == 1:
        reply = client.get("/translate", params={"q": source, "langpair": "en|de"})
    else:
        reply = client.get(f"/en/de/unit/{quote(source, '')}")
    is_sound = reply.status_code == 200 and (
        not isinstance(body := reply.json(), dict) or not body.get("responseDetails")
    )
    return "Teaching" if is_lesson else "Translating", 1000 * (time.perf_counter() - started), is_sound


def main(original: Path, count: int = REQUESTS) -> None:
    base = shutil.copy(original, folder() / "served.db")
    pairs = [pair for part in ("dev", "test") for pair in read_tsv(DATA / CORPUS / f"{part}.tsv")]
    requests = list(enumerate(itertools.islice(itertools.cycle(pairs), count)))
    server = psutil.Popen([PROGRAMS / "calque", "serve", base, "--port", "0"], stderr=subprocess.PIPE, text=True)
    results, memory = [], []
    try:
        address = next(found[0] for line in server.stderr if (found := re.search(r"http://\S+", line)))
        with httpx.Client(base_url=address, trust_env=False, timeout=20) as client, ThreadPoolExecutor(CLIENTS) as pool:
            started = time.perf_counter()
            for first in range(0, count, count // STRETCHES):
                stretch = requests[first : first + count // STRETCHES]
                results += pool.map(lambda each: ask(client, each[0], *each[1]), stretch)
                memory.append((f"{len(results):,}", round(server.memory_info().rss / 1e6)))
            seconds = time.perf_counter() - started
    finally:
        server.kill()
        server.wait()
    rows = []
    for kind in ("Translating", "Teaching"):
        times = [milliseconds for each, milliseconds, _ in results if each == kind]
        failed = sum(not is_sound for each, _, is_sound in results if each == kind)
        rows.append((kind, len(times), *(round(np.percentile(times, share)) for share in (50, 99)), failed))
    table((f"{count / seconds:.0f} requests a second", "Requests", "Median, ms", "99th percentile, ms", "Failed"), rows)
    table(("After requests", "Resident memory, MB"), memory)
    taught = dict(pair for _, pair in requests[::TEACHING_EVERY])
    after = calque("translate", base, "--json", "--", *taught).output.splitlines()
    kept = sum(json.loads(line)["translation"] == target for line, target in zip(after, taught.values(), strict=True))
    table(("Acknowledged corrections", "That hold after a kill"), [(len(taught), kept)])


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
