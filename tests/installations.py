"""Real installations in processes of their own, and visitors who reach them over HTTP."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import requests

from stacktest.datafolder import DATABASE_FILE
from tests.benchmarks.installed import with_bytecode

ROOT = Path(__file__).parents[1]
_SETTINGS = ("STACKTEST_", "DATABASE_URL", "EMAIL_URL", "AWS_", "DJANGO_")


def eventually(found, seconds=120):
    end = time.monotonic() + seconds
    while not (result := found()):
        assert time.monotonic() < end, "It did not happen in time."
        time.sleep(0.05)
    return result


class Installation:
    def __init__(self, folder, program=(sys.executable, "-m", "stacktest"), cwd=ROOT, **settings):
        self.folder, self.program, self.cwd = folder, program, cwd
        inherited = with_bytecode(ROOT / "build" / "bytecode") if sys.dont_write_bytecode else os.environ
        self.environment = {
            name: value for name, value in inherited.items() if not name.startswith(_SETTINGS)
        }
        self.environment |= {"STACKTEST_DATA": str(folder), **settings}

    def run(self, *arguments, status=0, program=None):
        command = [*(program or self.program), *map(str, arguments)]
        done = subprocess.run(
            command, env=self.environment, cwd=self.cwd, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == status, done.stderr
        return done

    def refusal(self, *arguments):
        (line,) = self.run(*arguments, status=2).stderr.splitlines()
        return line

    @contextmanager
    def serving(self, *arguments):
        log = self.folder.with_name(f"{self.folder.name}-{time.monotonic_ns()}.log")
        with log.open("w") as stream:
            process = subprocess.Popen(
                [*self.program, "serve", "--port=0", *map(str, arguments)],
                env=self.environment,
                cwd=self.cwd,
                stdout=stream,
                stderr=stream,
                start_new_session=True,
            )
        try:
            yield Server(process, log)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def sql(self, statement, timeout=60):
        path = self.folder / DATABASE_FILE
        with closing(sqlite3.connect(path, timeout=timeout, isolation_level=None)) as database:
            return database.execute(statement).fetchall()


class Server:
    def __init__(self, process, log):
        self.process, self.log = process, log

    def said(self, pattern):
        def found():
            assert self.process.poll() is None, self.log.read_text()
            return re.findall(pattern, self.log.read_text())

        return eventually(found)[-1]

    @property
    def url(self):
        return self.said(r"stacktest is at (\S+)/\n")

    @property
    def worker(self):
        return int(self.said(r"Worker (\d+) started"))


class Visitor(requests.Session):
    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False

    def request(self, method, path, **more):
        self.headers["X-CSRFToken"] = self.cookies.get("csrftoken", "")
        return super().request(method, self.url + path, timeout=120, **more)

    def sign_in(self, email, password):
        self.get("/accounts/login/")
        assert "Sign out" in self.post("/accounts/login/", data={"login": email, "password": password}).text
        return self

    def open_sheet(self, path):
        self.sheet = path
        self.state = json.loads(re.search(r'id="editor-state"[^>]*>(.*?)</script>', self.get(path).text)[1])

    def type(self, cells):
        """`cells` gives each path's old and new text. Returns once the server has acknowledged them all."""
        seen = {key: self.state[key] for key in ("version", "shape")}
        edits = [{"path": path, "was": [old], "text": new, "after": ""} for path, (old, new) in cells.items()]
        response = self.post(self.sheet, json=seen | {"edits": edits})
        response.raise_for_status()
        self.state = response.json()
        assert [each["text"] for each in self.state["saved"]] == [new for _, new in cells.values()]

    def built_package(self, document):
        """Waits for the worker."""

        def offered():
            time.sleep(0.3)
            page = self.get(f"/documents/{document}/report/").text
            return re.findall(r'href="(/built-files/\d+/)"', page)

        files = (self.get(link) for link in eventually(offered))
        return next(file.content for file in files if ".zip" in file.headers["Content-Disposition"])
