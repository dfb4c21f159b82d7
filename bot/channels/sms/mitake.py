"""Mitake (三竹), a paid service on the internet. Written from others' notes on its API 2.14."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import aiohttp

from bot import network
from bot.channels.base import Down, Refused
from bot.channels.sms.transport import ONE_PART, TWO_PARTS, LostText, OutgoingText, Report, SmsTransport
from bot.clock import Clock

_TAKEN, _DELIVERED, _FAILED, _TRY_AGAIN = set("01234"), "4", set("56789"), set("ablr*")
_ASK_EVERY = timedelta(seconds=30)
_LOST_AFTER = timedelta(minutes=10)  # still at the carrier: the phone is off, or has no signal
# Unless told, the carrier keeps trying for a day, and a crew could be sent to a rescue that is long over.
_VALID_FOR, _AT_LEAST = timedelta(hours=1), timedelta(minutes=5)
_IDS_IN_A_QUERY = 100
_MOST_BYTES = 64 * 1024


class MitakeAccount(NamedTuple):
    url: str
    username: str
    password: str


class MitakeRefused(Refused):
    def __init__(self, code: str) -> None:
        super().__init__(f"Mitake's code {code}")
        self.code = code


class Mitake(SmsTransport):
    takes_replies = carries_phone_numbers = False

    def __init__(self, account: MitakeAccount, clock: Clock, *, long_texts: bool = False) -> None:
        """An account without the right to `long_texts` silently cuts them."""
        self._account, self._clock = account, clock
        self.longest = TWO_PARTS if long_texts else ONE_PART
        self._on_their_way: dict[str, tuple[LostText, datetime]] = {}  # by Mitake's id
        self._asked_at = clock.steady()

    async def send(self, text: OutgoingText) -> None:
        """Mitake sends once for each `clientid` in 12 hours."""
        body = text.body.replace("\n", "\x06")
        left = min(max(text.made_at + _VALID_FOR - self._clock.now(), _AT_LEAST), _VALID_FOR)
        form = {"dstaddr": text.phone, "smbody": body, "clientid": text.key, "vldtime": str(left.seconds)}
        answer = _fields(await self._post("SmSend", **form))
        if answer.get("statuscode") not in _TAKEN:
            raise _trouble(answer)
        if answer["statuscode"] != _DELIVERED and (message_id := answer.get("msgid")):
            self._on_their_way[message_id] = LostText(text.key, text.phone), self._clock.steady()

    async def poll(self, report: Report) -> None:
        now = self._clock.steady()
        if not self._on_their_way or now - self._asked_at < _ASK_EVERY:
            return
        self._asked_at, asked = now, list(self._on_their_way)[:_IDS_IN_A_QUERY]
        try:
            answer = await self._post("SmQuery", msgid=",".join(asked))
        except Down:  # what cannot be confirmed in time counts as lost
            answer = ""
        statuses = dict(re.findall(r"^(\S+)\t(\S)", answer, re.MULTILINE))
        for message_id in asked:
            status, (text, since) = statuses.get(message_id), self._on_their_way[message_id]
            if status != _DELIVERED:
                if status not in _FAILED and now - since < _LOST_AFTER:
                    continue
                await report(text)
            del self._on_their_way[message_id]

    async def balance(self) -> int:
        """The points left. One pays for one part."""
        answer = _fields(await self._post("SmQuery"))
        if not answer.get("AccountPoint", "").isdecimal():
            raise _trouble(answer)
        return int(answer["AccountPoint"])

    async def _post(self, action: str, **fields: str) -> str:
        url, username, password = self._account
        form = {"username": username, "password": password, **fields}
        try:
            async with (
                network.session(url, timeout=aiohttp.ClientTimeout(total=15)) as session,
                session.post(
                    f"{url}/{action}?CharsetURL=UTF-8", data=form, allow_redirects=False
                ) as response,
            ):
                if response.status != 200:  # its own failures come as 200
                    raise Down(f"status {response.status}")
                content = b""
                while len(content) < _MOST_BYTES and (more := await response.content.read(_MOST_BYTES)):
                    content += more
                return content.decode("big5", "replace")
        except (aiohttp.ClientError, TimeoutError) as error:
            raise Down(network.cause_of(error)) from None


def _fields(answer: str) -> dict[str, str]:
    return dict(re.findall(r"^(\w+)=(\S*)", answer, re.MULTILINE))


def _trouble(answer: dict[str, str]) -> Down | MitakeRefused:
    if len(code := answer.get("statuscode", "")) != 1:
        return Down("the answer is not from Mitake")
    return Down(f"Mitake's code {code}") if code in _TRY_AGAIN else MitakeRefused(code)
