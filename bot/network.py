"""The one way out to the internet: the office's proxy and certificates, for the bot and `doctor` alike."""

import os
import ssl
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from unicodedata import normalize
from urllib.parse import quote
from urllib.request import getproxies, proxy_bypass

import aiohttp
from yarl import URL

CA_FILE = "SSL_CERT_FILE"
VARIABLES = ("HTTPS_PROXY", "HTTP_PROXY", "ALL_PROXY", "NO_PROXY", CA_FILE, "SSL_CERT_DIR")


def session(url: str, **options: Any) -> aiohttp.ClientSession:
    """For requests to the site of `url`."""
    connector = aiohttp.TCPConnector(ssl=_tls(os.environ.get(CA_FILE)), keepalive_timeout=45)
    return aiohttp.ClientSession(connector=connector, proxy=proxy_for(url), **options)


def proxy_for(url: str) -> URL | None:
    """None also when the one that is set cannot be used, such as SOCKS: going direct may still work."""
    with suppress(ValueError):
        if written := proxy_setting(url):
            scheme, _, rest = written.partition("://") if "://" in written else ("http", "", written)
            login, at, address = rest.rpartition("@")  # a password may hold @, # or /, encoded or not
            proxy = URL(f"{scheme}://{quote(login, safe=':%')}{at}{normalize('NFKC', address)}")
            return proxy if proxy.scheme in ("http", "https") and proxy.host else None
    return None


def proxy_setting(url: str) -> str:
    """As the environment or the system has it. It may hold a password."""
    address, proxies = URL(url), getproxies()
    if proxy_bypass(address.host or ""):
        return ""
    return (proxies.get(address.scheme) or proxies.get("all", "")).strip()


def trust(context: ssl.SSLContext, ca_file: str) -> None:
    """Adds a PEM file, or a DER one as Windows exports. Raises OSError or ValueError if it is neither."""
    content = Path(ca_file).read_bytes()
    context.load_verify_locations(
        cadata=content.decode("ascii", "ignore") if b"-----" in content else content
    )


def cause_of(error: BaseException) -> str:
    """Why a request failed, without its address, which may hold a token."""
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        return f"certificate: {getattr(error.certificate_error, 'verify_message', 'not trusted')}"
    if isinstance(error, aiohttp.ClientHttpProxyError):
        return f"proxy: status {error.status}"
    return type(error).__name__


@cache
def _tls(ca_file: str | None) -> ssl.SSLContext:
    context = ssl.create_default_context()
    # Python 3.13 turns this on. It refuses a root without a key identifier, as TWCA's is, which many
    # government sites chain to. The chain, its dates and the host's name are still checked.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if ca_file:
        with suppress(OSError, ValueError):  # the system's own may do, and `doctor` names the file
            trust(context, ca_file)
    return context
