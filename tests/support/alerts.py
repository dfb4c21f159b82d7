"""Fictional CAP alerts, and a loopback feed that lists them the way NCDR's does."""

from datetime import timedelta

from aiohttp import web

from tests.support.town import START, TAIPEI

BEIDOU, CHANGHUA, ELSEWHERE = "1000719", "10007", "1001502"
AROUND_BEIDOU = "23.8,120.4 23.8,120.6 23.9,120.6 23.9,120.4 23.8,120.4"
ERROR_PAGE = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0//EN" "x"><html>找不到檔案</html>'.encode("big5")


def area(name="彰化縣北斗鎮", geocode=BEIDOU, **shapes):
    drawn = "".join(f"<{kind}>{points}</{kind}>" for kind, points in shapes.items())
    coded = f"<geocode><valueName>Taiwan_Geocode_103</valueName><value>{geocode}</value></geocode>"
    return f"<area><areaDesc>{name}</areaDesc>{drawn or (coded if geocode else '')}</area>"


def info(headline="豪雨特報", *areas, event="降雨", grade="", expires=None, description="請注意積淹水。"):
    expires = expires or START + timedelta(hours=6)
    return (
        f"<info><language>zh-TW</language><event>{event}</event><severity>Severe</severity>"
        f"<expires>{expires.isoformat()}</expires><senderName>虛構氣象署</senderName>"
        f"<headline>{headline}</headline><description>{description}</description>"
        f"<parameter><valueName>severity_level</valueName><value>{grade}</value></parameter>"
        f"{''.join(areas) or area()}</info>"
    )


def cap(*infos, name="a1", kind="Alert", status="Actual", follows=(), sent=START):
    references = " ".join(f"x@example.org,{each},{START.isoformat()}" for each in follows)
    return (
        '<?xml version="1.0" encoding="UTF-8"?><alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">'
        f"<identifier>{name}</identifier><sent>{sent.isoformat()}</sent><status>{status}</status>"
        f"<msgType>{kind}</msgType><references>{references}</references>{''.join(infos)}</alert>"
    ).encode()


class Feed:
    """`trouble` makes the answer to a request for the feed itself, while it is set."""

    def __init__(self):
        self.files, self.entries, self.requests = {}, [], []
        self.trouble = self.clock = None
        self.key = None  # if set, a request without it meets the login wall

    def routes(self):
        return [web.get("/feed", self._feed), web.get("/cap/{name}", self._file)]

    def publish(self, content, title="降雨", *, expires=None, link=None):
        name = str(len(self.entries))
        self.files[name] = content
        local = (expires or START + timedelta(days=1)).astimezone(TAIPEI)
        half = "上午" if local.hour < 12 else "下午"
        ends = f"{local.year}/{local.month}/{local.day} {half} {local:%I:%M:%S}"
        updated = START + timedelta(seconds=len(self.entries))
        self.entries.append(
            f"<entry><id>ids repeat</id><title>{title}</title><updated>{updated.isoformat()}</updated>"
            "<author><name>虛構氣象署</name></author>"
            f'<link rel="alternate" href="{link or f"/cap/{name}"}"/>'
            f"<cap:expires>{ends}</cap:expires></entry>"
        )

    async def _feed(self, request):
        self.requests.append((self.clock.now(), request.path))
        if self.trouble:
            return self.trouble()
        if self.key and request.query.get("apikey") != self.key:
            return web.Response(text="<WarningMessage><Warning>請先登入會員。</Warning></WarningMessage>")
        spaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:cap="urn:oasis:names:tc:emergency:cap:1.1"'
        return web.Response(text=f"<feed {spaces}>{''.join(self.entries)}</feed>")

    async def _file(self, request):
        self.requests.append((self.clock.now(), request.path))
        return web.Response(body=self.files[request.match_info["name"]])
