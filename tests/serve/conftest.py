import base64
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

httpx = pytest.importorskip("httpx")
pytest.importorskip("uvicorn")


class Server:
    """`calque serve` in a process of its own, on a free port of loopback."""

    secret = base64.b64encode(b"the secret of these tests").decode()

    def __init__(self, base, *arguments, **environment):
        self.base = base
        self.process = subprocess.Popen(
            [Path(sys.executable).with_name("calque"), "serve", base, "--port", "0", "--parser", "chunker", *arguments],
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.log = ""
        for line in self.process.stdout:
            self.log += line
            if found := re.search(r"http://127\.0\.0\.1:\d+", line):
                self.url = found[0]
                self.client = httpx.Client(base_url=self.url, trust_env=False, timeout=60)
                return
        pytest.fail(self.log)

    def translate(self, text, **more):
        return self.client.post("/translate", json={"q": text, "source": "en", "target": "zh", **more})

    def stop(self, kill=False):
        self.client.close()
        self.process.kill() if kill else self.process.terminate()
        self.log += self.process.communicate()[0]


@pytest.fixture(scope="module")
def server(starter_file, tmp_path_factory):
    base = shutil.copy(starter_file, tmp_path_factory.mktemp("served") / "base.db")
    running = Server(base, "--allow-host", "proxy.test", CALQUE_WEBHOOK_SECRET=Server.secret)
    yield running
    running.stop()
    assert "Traceback" not in running.log
    assert [path.name for path in Path(base).parent.iterdir()] == ["base.db"]


@pytest.fixture
def start():
    started = []
    yield lambda *arguments, **environment: started.append(Server(*arguments, **environment)) or started[-1]
    for each in started:
        if each.process.poll() is None:
            each.stop(kill=True)
