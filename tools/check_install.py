"""Builds the wheel, installs it in a fresh environment, and uses it far from the checkout.

Given a requirement, such as `git+file:///path/to/checkout`, it installs that instead.
"""

import json
import os
import queue
import re
import subprocess
import sys
import threading
import time
import venv
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import parse_qsl, urljoin
from urllib.request import ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parents[1]
PATIENCE_SECONDS = 120
BOT = {"id": 1, "is_bot": True, "first_name": "EOC", "username": "eoc_check_bot"}
NAME = "林鎮長"  # fictional
COMMANDER = {"id": 2, "is_bot": False, "first_name": NAME}
CHAT = {"id": 2, "type": "private"}


class Telegram(BaseHTTPRequestHandler):
    """Just enough of the Bot API for one person to say something and be answered."""

    said: queue.Queue[str] = queue.Queue()
    heard: queue.Queue[str] = queue.Queue()

    def do_POST(self) -> None:
        fields = dict(parse_qsl(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()))
        body = json.dumps({"ok": True, "result": self._result(self.path.rpartition("/")[2], fields)}).encode()
        with suppress(ConnectionError):  # the bot is stopped in the middle of a poll
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_: Any) -> None:
        pass

    def _result(self, method: str, fields: dict[str, str]) -> object:
        message = {"message_id": 1, "date": int(time.time()), "chat": CHAT}
        if method == "getUpdates":
            with suppress(queue.Empty):
                words = {"from": COMMANDER, "text": self.said.get(timeout=1)}
                return [{"update_id": 1, "message": message | words}]
            return []
        if method == "sendMessage":
            self.heard.put(fields["text"])
            return message
        return BOT if method == "getMe" else True


class Installed:
    """The installed command, in an empty folder and with none of this shell's settings."""

    def __init__(self, command: Path, folder: Path) -> None:
        self._command, self._folder = command, folder
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("EOCBOT_", "PYTHON"))}
        # BROWSER names a command that does nothing, so that no window opens.
        self._environment = inherited | {"no_proxy": "127.0.0.1", "BROWSER": f'"{sys.executable}" -c "" %s'}

    @contextmanager
    def running(self, *words: str, **settings: str) -> Iterator[subprocess.Popen[str]]:
        with subprocess.Popen(
            [self._command, *words],
            cwd=self._folder,
            env=self._environment | settings,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        ) as process:
            watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
            watchdog.start()
            try:
                yield process
            finally:
                process.terminate()
                process.wait()
                watchdog.cancel()

    def output(self, *words: str) -> str:
        with self.running(*words) as process:
            printed, _ = process.communicate()
        expect(process.returncode == 0, f"eocbot {words[0]} succeeds")
        return printed.strip()


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def build_wheel(scratch: Path) -> str:
    """By way of the source archive, so that a file which that leaves out is missed too."""
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", scratch, ROOT], check=True, stdout=subprocess.DEVNULL
    )
    return str(next(scratch.glob("*.whl")))


def install(requirement: str, environment: Path) -> Path:
    venv.create(environment, with_pip=True)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    pip: list[str | Path] = [scripts / "python", "-I", "-m", "pip", "install", "--quiet", "--no-compile"]
    subprocess.run([*pip, "-c", ROOT / "constraints.txt", requirement], check=True)
    return scripts / "eocbot"


def check_demo(eocbot: Installed) -> None:
    browser = build_opener(ProxyHandler({}))
    with eocbot.running("demo", "--port", "0") as demo:
        address = demo.stdout.readline().strip() if demo.stdout else ""
        expect(address.startswith("http://127.0.0.1:"), "eocbot demo prints its address")
        page = browser.open(address).read().decode()
        files = re.findall(r'(?:src|href)="([^":]+\.(?:js|css))"', page)
        served = [browser.open(urljoin(address, file)).read() for file in files]
        expect(served and all(served), "the practice room serves its page, scripts and styles")
        setup = browser.open(urljoin(address, "/practice/setup"))
        expect("北斗鎮" in str(json.load(setup)), "the practice room has its township")


def check_run(eocbot: Installed, founding_code: str) -> None:
    with ThreadingHTTPServer(("127.0.0.1", 0), Telegram) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        Telegram.said.put(f"/start {founding_code}")
        answer = ""
        with (
            eocbot.running(
                "run", EOCBOT_TELEGRAM_TOKEN="1:check", EOCBOT_TELEGRAM_API_URL=url, EOCBOT_HTTP_PORT="0"
            ),
            suppress(queue.Empty),
        ):
            answer = Telegram.heard.get(timeout=PATIENCE_SECONDS)
        server.shutdown()
    expect(NAME in answer, "eocbot run welcomes the commander on a loopback Telegram")


def main() -> None:
    with TemporaryDirectory() as name:
        scratch = Path(name)
        requirement = sys.argv[1] if len(sys.argv) > 1 else build_wheel(scratch / "dist")
        (services := scratch / "公所").mkdir()
        eocbot = Installed(install(requirement, scratch / "venv"), services)
        check_demo(eocbot)
        check_run(eocbot, eocbot.output("init", "彰化縣北斗鎮"))


if __name__ == "__main__":
    main()
