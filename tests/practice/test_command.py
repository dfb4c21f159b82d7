import json
import socket
import subprocess
from contextlib import contextmanager, suppress
from urllib.request import urlopen

from bot.demo.hosting import HOST, USUAL_PORT
from tests.support.command import COMMAND, environment, eocbot


@contextmanager
def usual_port_taken():
    with socket.socket() as squatter:
        with suppress(OSError):  # then somebody else has it already
            squatter.bind((HOST, USUAL_PORT))
            squatter.listen()
        yield


def test_it_runs_apart_from_the_real_bot_and_leaves_nothing_behind(tmp_path):
    real, scratch = tmp_path / "real", tmp_path / "scratch"
    scratch.mkdir()
    surroundings = environment(real, telegram_token="1:real", http_host="0.0.0.0", http_port="not a number")
    surroundings |= {"TMPDIR": str(scratch), "BROWSER": "echo"}  # a browser that writes to its output
    words = [*COMMAND, "demo", "--township", "澎湖縣白沙鄉", "--language", "en"]
    with (
        usual_port_taken(),
        subprocess.Popen(words, env=surroundings, stdout=subprocess.PIPE, text=True) as demo,
    ):
        try:
            address = demo.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert not address.endswith(f":{USUAL_PORT}")
            with urlopen(f"{address}/practice/setup") as answer:
                setup = json.load(answer)
            assert list(scratch.iterdir())
        finally:
            demo.terminate()
        assert demo.stdout.read() == ""
    assert demo.returncode == 0
    assert (setup["township"], setup["words"]["restart"]) == ("澎湖縣白沙鄉", "Start over")
    assert "吉貝村" in [village["name"] for village in setup["outline"]["villages"]]
    assert not real.exists()
    assert not list(scratch.iterdir())


def test_a_busy_port_or_an_unknown_township_is_named(tmp_path):
    with socket.create_server((HOST, 0)) as busy:
        port = busy.getsockname()[1]
        assert str(port) in eocbot(tmp_path, "demo", "--port", port, fails=True)
    assert "北斗鎮" in eocbot(tmp_path, "demo", "--township", "彰化縣北抖鎮", fails=True)
