"""A loopback stand-in for EMIC's feed, with fictional rows."""

from aiohttp import web

from tests.support.town import START


def number(n):
    return f"082026{n:09}"


def row(
    n, place, words="", *, town="北斗鎮", kind="其他災情", status="待處理", point=",", at=START, trapped=0
):
    when = f"{at.year}/{at.month}/{at.day} {'上下'[at.hour // 12]}午 {at:%I:%M:%S}"
    what = [number(n), when, "彰化縣", town, place, "點", point, kind, "其他", words, status]
    return "\t".join([*what, "119消防署派遣系統", "A", "0", "0", str(trapped), "0", "0", "False", "False"])


def listing(*rows):
    return "\r\n".join(["災情資料", *rows]).encode()


class EmicFeed:
    """`trouble` makes the answer, while it is set."""

    def __init__(self):
        self.rows, self.requests, self.trouble = [], 0, None

    def routes(self):
        return [web.get("/Disaster.csv", self._answer)]

    async def _answer(self, _):
        self.requests += 1
        return self.trouble() if self.trouble else web.Response(body=listing(*self.rows))
