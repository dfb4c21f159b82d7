"""Signatures that make an address unguessable, and make it expire."""

import base64
import hmac
import secrets
from datetime import datetime

from storage.folder import DataFolder, write_private

_KEY_BYTES = 32


class Signer:
    """Signs and checks passes with a key in the data folder. Deleting the key revokes every link."""

    def __init__(self, folder: DataFolder) -> None:
        path = folder.root / "links.key"
        if not path.exists() or path.stat().st_size < _KEY_BYTES:
            write_private(path, secrets.token_bytes(_KEY_BYTES))
        self._key = path.read_bytes()

    def sign(self, subject: str, until: datetime) -> str:
        """A pass for that subject alone, fit for a URL."""
        return self._pass(subject, str(int(until.timestamp())))

    def admits(self, given: str, subject: str, now: datetime) -> bool:
        expiry = given.partition(".")[0]
        genuine = hmac.compare_digest(_bytes(given), _bytes(self._pass(subject, expiry)))
        return genuine and now.timestamp() < int(expiry)

    def _pass(self, subject: str, expiry: str) -> str:
        digest = hmac.digest(self._key, _bytes(f"{expiry}.{subject}"), "sha256")
        return f"{expiry}.{base64.urlsafe_b64encode(digest[:18]).decode()}"


def _bytes(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
