"""Gammu's folders as its daemon works them, and Mitake as others' notes on its API describe it."""

from collections import defaultdict
from itertools import count

from aiohttp import web

from bot.channels.sms.modem import FOLDERS


class Spool:
    def __init__(self, root):
        self.root, self.working, self.bad_numbers = root, True, set()
        self._texts, self._serial, self._town = defaultdict(list), count(), None
        for name in FOLDERS:
            (root / name).mkdir(parents=True)

    def serve(self, town):
        self._town, usual = town, town._work

        async def work():
            await usual()
            self.send_all()

        town._work = work

    def send_all(self):
        for path in sorted(self.root.glob("outbox/OUT*")) if self.working else []:
            phone = path.name.split("_")[3].replace("+886", "0")
            if phone not in self.bad_numbers:
                self._texts[phone].append(path.read_text("utf-16"))
            path.rename(self.root / ("error" if phone in self.bad_numbers else "sent") / path.name)

    def news(self, phone=None):
        """The texts that a phone has had since the last look; or else all of them, by phone."""
        if phone:
            return self._texts.pop(phone, [])
        fresh, self._texts = dict(self._texts), defaultdict(list)
        return fresh

    async def text(self, phone, words):
        """Returns what is texted back."""
        self.news(phone)
        name = f"IN20260810_{next(self._serial):06}_00_+886{phone[1:]}_00.txt"
        (self.root / "inbox" / name).write_text(words, "utf-16")
        await self._town.settle()
        return "\n".join(self.news(phone))


class MitakeStandIn:
    def __init__(self):
        self.url, self.points, self.code, self.drops_answers = "", 500, None, 0
        self.texts, self.statuses = {}, {}  # by clientid; by phone
        self.valid_seconds = []  # of each request: how long the carrier would go on trying

    def settings(self):
        return {"mitake_url": self.url, "mitake_username": "office", "mitake_password": "s3cret&="}

    def routes(self):
        return [web.post("/api/mtk/SmSend", self._send), web.post("/api/mtk/SmQuery", self._query)]

    def to(self, phone):
        return [body for number, body in self.texts.values() if number == phone]

    async def _send(self, request):
        form = await request.post()
        if refusal := self._refusal(form):
            return refusal
        assert request.query["CharsetURL"] == "UTF-8"
        self.valid_seconds.append(int(form.get("vldtime", 24 * 3600)))
        again = "\r\nDuplicate=Y" if form["clientid"] in self.texts else ""
        self.texts.setdefault(form["clientid"], (form["dstaddr"], form["smbody"].replace("\x06", "\n")))
        if self.drops_answers:
            self.drops_answers -= 1
            raise web.HTTPBadGateway
        number = list(self.texts).index(form["clientid"])
        return _answer(f"[1]\r\nmsgid=#{number:09}\r\nstatuscode=1\r\nAccountPoint={self.points}{again}")

    async def _query(self, request):
        form, phones = await request.post(), [phone for phone, _ in self.texts.values()]
        if refusal := self._refusal(form):
            return refusal
        if "msgid" not in form:
            return _answer(f"AccountPoint={self.points}")
        statuses = {each: self.statuses.get(phones[int(each[1:])], "4") for each in form["msgid"].split(",")}
        return _answer("\r\n".join(f"{each}\t{status}\t20260810090000" for each, status in statuses.items()))

    def _refusal(self, form):
        code = self.code if (form["username"], form["password"]) == ("office", "s3cret&=") else "e"
        return _answer(f"[1]\r\nstatuscode={code}\r\nError=帳號、密碼錯誤") if code else None


def _answer(text):
    return web.Response(body=text.encode("big5"), content_type="text/plain")
