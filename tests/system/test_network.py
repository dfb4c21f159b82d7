"""Proxies and certificates, on loopback servers."""

import os
import shutil
import ssl
import subprocess
from pathlib import Path

import aiohttp
import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from bot import network
from bot.channels.base import SendError
from bot.channels.line.api import Api
from bot.channels.telegram.transport import Transport
from bot.settings import load_settings


@pytest.fixture(autouse=True)
def _no_network_settings(monkeypatch, _own_surroundings):
    """What `.env` exports is undone too."""
    for name in (*network.VARIABLES, *map(str.lower, network.VARIABLES)):
        monkeypatch.setenv(name, "")
        monkeypatch.delenv(name)
    network._tls.cache_clear()


def answering(asked):
    async def answer(request):
        asked.append(str(request.url))
        return web.json_response({"ok": True, "result": {}, "count": 3})

    application = web.Application()
    application.router.add_route("*", "/{path:.*}", answer)
    return application


@pytest.mark.parametrize("line", ["HTTP_PROXY=127.0.0.1:{}", "all_proxy=http://me:secret@127.0.0.1:{}"])
async def test_both_platforms_go_through_a_proxy_named_in_the_env_file(line):
    direct, proxied = [], []
    async with TestServer(answering(direct)) as platform, TestServer(answering(proxied)) as proxy:
        Path(".env").write_text(line.format(proxy.port), "utf-8-sig")
        load_settings()
        url = f"http://127.0.0.1:{platform.port}"
        telegram, api = Transport(url), Api("token", url)
        await telegram.post(f"{url}/getMe")
        assert await api.member_count("C1") == 3
        await telegram.shutdown()
        await api.aclose()
    assert (direct, [each.startswith(url) for each in proxied]) == ([], [True, True])


def test_the_environment_wins_and_a_proxy_that_cannot_be_used_is_passed_over(monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "socks5://127.0.0.1:1080")
    Path(".env").write_text("HTTPS_PROXY=127.0.0.1:3128\nPATH=nowhere")
    load_settings()
    assert network.proxy_for("https://eoc.invalid") is None
    assert os.environ["PATH"] != "nowhere"


@pytest.mark.parametrize("written", ["me:p#1/@x@127.0.0.1：3128", "http://me:p%231%2F%40x@127.0.0.1:3128/"])
def test_a_proxy_is_read_as_a_clerk_types_it(monkeypatch, written):
    monkeypatch.setenv("HTTPS_PROXY", written)
    proxy = network.proxy_for("https://eoc.invalid")
    assert (proxy.user, proxy.password, proxy.host, proxy.port) == ("me", "p#1/@x", "127.0.0.1", 3128)


def chain_without_key_identifiers():
    """As TWCA's root is made. Leaves `root.cer`, and returns a server's context."""
    Path("bare.cnf").write_text(
        "[req]\ndistinguished_name=name\n[name]\n"
        "[root]\nbasicConstraints=critical,CA:true\nkeyUsage=keyCertSign\n"
        "subjectKeyIdentifier=none\nauthorityKeyIdentifier=none\n"
        "[site]\nsubjectAltName=IP:127.0.0.1\nauthorityKeyIdentifier=none\n"
    )
    new = "req -x509 -config bare.cnf -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    for words in (
        f"{new} -extensions root -subj /CN=root -keyout root.key -out root.pem",
        f"{new} -extensions site -subj /CN=site -keyout site.key -out site.pem -CA root.pem -CAkey root.key",
        "x509 -in root.pem -outform DER -out root.cer",
    ):
        subprocess.run(["openssl", *words.split()], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("site.pem", "site.key")
    return context


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificates")
async def test_only_the_strict_flag_of_python_3_13_is_relaxed(monkeypatch):
    def as_in_3_13(*, usual=ssl.create_default_context, **options):
        context = usual(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", as_in_3_13)
    server = TestServer(answering([]), scheme="https")
    await server.start_server(ssl=chain_without_key_identifiers())
    url = f"https://127.0.0.1:{server.port}"

    async def ask(**options):
        async with network.session(url) as http, http.get(url, **options) as answer:
            return answer.status

    async with server:
        api = Api("token", url)
        with pytest.raises(SendError, match="certificate"):
            await api.member_count("C1")
        await api.aclose()
        with pytest.raises(aiohttp.ClientConnectorCertificateError):
            await ask(ssl=as_in_3_13(cafile="root.pem"))
        for name in ("root.pem", "root.cer"):
            monkeypatch.setenv("SSL_CERT_FILE", name)
            assert await ask() == 200
        with pytest.raises(aiohttp.ClientConnectorCertificateError):
            await ask(server_hostname="another.invalid")
