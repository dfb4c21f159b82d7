"""A loopback LINE Messaging API, which refuses what the real one is documented to refuse."""

import asyncio
import base64
import hmac
import itertools
import json
import uuid
from collections import Counter
from contextlib import asynccontextmanager, suppress
from datetime import timedelta

from aiohttp import ClientSession, web

from bot.channels.base import NotStored
from tests.support import line_messages
from tests.support.screen import Screen
from tests.support.telegram import filter_page

SECRET, TOKEN = "test-channel-secret", "test-access-token-not-a-secret"
PUBLIC_URL = "https://eoc.invalid"
BOT = {"userId": "U" + "0" * 32, "basicId": "@eoctest", "displayName": "EOC"}


class Refused(Exception):
    def __init__(self, status, message, **more):
        self.status, self.message, self.more = status, message, more


class Line:
    name = "line"

    def __init__(self, clock):
        self.clock = clock
        self.screens, self.names = {}, {}
        self.calls = Counter()
        self.mistakes = []  # requests that the real service would answer with 400
        self.popups = {}  # LINE has none
        self.refusals = {}  # a Refused for "reply", "push", "download" and so on, or "*" for everything
        self.lost_answers = Counter()  # so many of a kind of request are obeyed, and then answered with 500
        self.blocked = set()
        self.filter_status = None  # a web filter answers every request with its own page and this status
        self.reserved = (
            0  # so many pushes are refused as over the limit, as while a broadcast holds the quota
        )
        self.may_fail = False  # whether the webhook may answer 503. The events are then lost, as by default
        self.quota, self.used, self.group_size = 6000, 0, 4
        self.pushes = []  # the chat and the retry key of each that was accepted
        self.requests = []  # the body of each reply and push, accepted or not
        self.webhook, self.webhook_active = f"{PUBLIC_URL}/line/webhook", True
        self.secret = SECRET
        self.reaches_webhook = True  # if not, as with a dead tunnel, what people send is lost
        self.calls_another_computer = False  # which answers 200
        self.failing_tests = 0  # so many tests of the webhook time out
        self.menus, self.default_menu = {}, None
        self.pending = []
        self.bot_url = None  # stands for PUBLIC_URL
        self._new_friends = []
        self._receipts = {}  # by retry key
        self._tokens, self._files, self._written = {}, {}, {}
        self._ids = itertools.count(10**14)

    # Joining it to the bot

    def routes(self):
        return [web.route("*", "/v2/bot/{path:.+}", self._call)]

    def settings(self, url):
        secrets = {"line_channel_secret": SECRET, "line_access_token": TOKEN}
        return secrets | {"line_api_url": url, "public_url": PUBLIC_URL}

    async def connect(self, app):
        await self._let_it_catch_up(app)

    @asynccontextmanager
    async def calling(self, bot_url):
        """While the bot's web server is there."""
        self.bot_url = bot_url
        async with ClientSession() as self._http:
            yield

    async def deliver(self, app):
        for queue in (self._new_friends, self.pending):
            if queue:
                events, queue[:] = list(queue), []
                if self.reaches_webhook:
                    assert await self.post(*events) in ((200, 503) if self.may_fail else (200,))
            await self._let_it_catch_up(app)

    async def be_watched(self, app):
        """One look at the webhook. Most stories go without, as each would cost them calls."""
        await app.services.channels[self.name].watch.look(app.inbox.accept)

    async def post(self, *events, secret=SECRET, body=None):
        """Calls the webhook, and returns its status."""
        body = body or json.dumps({"destination": BOT["userId"], "events": events}).encode()
        signature = base64.b64encode(hmac.digest(secret.encode(), body, "sha256")).decode()
        headers = {"X-Line-Signature": signature}
        async with self._http.post(f"{self.bot_url}/line/webhook", data=body, headers=headers) as answer:
            return answer.status

    async def open(self, link):
        """Follows one of the bot's own links, as a phone would. Returns the status, headers and body."""
        assert link.startswith(PUBLIC_URL)
        async with self._http.get(self.bot_url + link.removeprefix(PUBLIC_URL)) as answer:
            return answer.status, answer.headers, await answer.read()

    async def _let_it_catch_up(self, app):
        if app and "*" not in self.refusals and not self.filter_status:
            with suppress(NotStored):
                await app.services.channels[self.name].catch_up(app.inbox.accept)

    def private_chat(self, name):
        """Someone who added the account a while ago, and whose greeting has scrolled away."""
        user = f"U{next(self._ids):032x}"
        self.names[user] = name
        self._new_friends.append(self.event(user, user, "follow", replyToken=None))
        return self.screens.setdefault(user, Screen(self, user, name))

    def group_chat(self, name, chat_id=None):
        chat_id = chat_id or f"C{next(self._ids):032x}"
        return self.screens.setdefault(chat_id, Screen(self, chat_id, name))

    # What people do. Each returns its event.

    def text(self, user, chat, text, *, mention=False, quote=None, **more):
        if quote:
            more["quotedMessageId"] = quote["message"]["id"] if isinstance(quote, dict) else str(quote.id)
        if mention:
            text = f"@EOC {text}"
            more["mention"] = {"mentionees": [{"type": "user", "index": 0, "length": 4, "isSelf": True}]}
        self._written[user, chat] = self.message(user, chat, "text", text=text, **more)
        return self._written[user, chat]

    def edit(self, user, chat, text):
        """Rewrites the last text that this person sent there."""
        message = self._written[user, chat]["message"] | {"text": text}
        return self.queue(user, chat, "messageEdited", message=message)

    def location(self, user, chat, latitude, longitude, title=None):
        return self.message(user, chat, "location", latitude=latitude, longitude=longitude, title=title)

    def photos(self, user, chat, images):
        album = {"id": f"set{next(self._ids)}", "total": len(images)}
        for index, image in enumerate(images, 1):
            image_set = album | {"index": index} if len(images) > 1 else None
            event = self.message(user, chat, "image", image, imageSet=image_set)
        return event

    def document(self, user, chat, content, name):
        return self.message(user, chat, "file", content, fileName=name, fileSize=len(content))

    def voice(self, user, chat, content):
        return self.message(user, chat, "audio", content, duration=3000)

    def sticker(self, user, chat):
        return self.message(user, chat, "sticker", packageId="1", stickerId="1")

    def press(self, user, chat, button):
        return self.queue(user, chat, "postback", postback={"data": button.data})

    def unsend(self, event):
        number, source = event["message"]["id"], event["source"]
        self._files.pop(number, None)
        self._written = {}
        chat = source.get("groupId", source["userId"])
        return self.queue(source["userId"], chat, "unsend", unsend={"messageId": number}, replyToken=None)

    def block(self, user):
        self.blocked.add(user)
        return self.queue(user, user, "unfollow", replyToken=None)

    def unblock(self, user):
        self.blocked.discard(user)
        return self.queue(user, user, "follow", follow={"isUnblocked": True})

    def remove_bot(self, user, chat):
        self.blocked.add(chat)
        return self.queue(None, chat, "leave", replyToken=None)

    def message(self, user, chat, kind, content=None, **fields):
        number = str(next(self._ids))
        if content is not None:
            self._files[number] = content
            fields["contentProvider"] = {"type": "line"}
        return self.queue(user, chat, "message", message=_present({"id": number, "type": kind} | fields))

    def queue(self, user, chat, kind, **content):
        self.pending.append(self.event(user, chat, kind, **content))
        return self.pending[-1]

    def event(self, user, chat, kind, **content):
        token, now = uuid.uuid4().hex, self.clock.now()
        self._tokens[token] = chat, now + timedelta(minutes=1)
        source = {"type": "user"} if chat == user else {"type": "group", "groupId": chat}
        common = {
            "type": kind,
            "mode": "active",
            "timestamp": int(now.timestamp() * 1000),
            "webhookEventId": uuid.uuid4().hex[:26].upper(),
            "deliveryContext": {"isRedelivery": False},
            "source": _present(source | {"userId": user}),
            "replyToken": token,
        }
        return _present(common | content)

    # What the bot asks

    async def _call(self, request):
        path = request.match_info["path"].split("/")
        kind = "download" if path[0] == "message" and path[-1] == "content" else path[-1]
        if self.filter_status:
            return filter_page(self.filter_status)
        self.calls[kind] += 1
        try:
            if request.headers.get("Authorization") != f"Bearer {TOKEN}":
                raise Refused(401, "Authentication failed")
            if kind in ("reply", "push"):
                self.requests.append(await request.json())
            if refusal := self.refusals.get(kind) or self.refusals.get("*"):
                raise refusal
            answer = await (self._menu if "richmenu" in path else self._answer)(request, path)
            response = web.Response(body=answer) if isinstance(answer, bytes) else web.json_response(answer)
        except Refused as no:
            response = web.json_response({"message": no.message} | no.more, status=no.status)
        self.lost_answers[kind] -= 1
        return web.Response(status=500) if self.lost_answers[kind] >= 0 else response

    async def _answer(self, request, path):
        match path:
            case ["message", "reply" | "push" as how]:
                return await self._send(how, await request.json(), request.headers.get("X-Line-Retry-Key"))
            case ["message", number, "content"] if number in self._files:
                return self._files[number]
            case ["message", "quota"]:
                return {"type": "none"} if self.quota is None else {"type": "limited", "value": self.quota}
            case ["message", "quota", "consumption"]:
                return {"totalUsage": self.used}
            case ["info"]:
                return BOT | {"chatMode": "bot", "markAsReadMode": "auto"}
            case ["profile", user] if user in self.names:
                return {"userId": user, "displayName": self.names[user]}
            case ["group", group, "members", "count"] if group not in self.blocked:
                return {"count": self.group_size}
            case ["channel", "webhook", "endpoint"] if request.method == "PUT":
                self.webhook = (await request.json())["endpoint"]
                return {}
            case ["channel", "webhook", "endpoint"] if self.webhook:
                return {"endpoint": self.webhook, "active": self.webhook_active}
            case ["channel", "webhook", "test"]:
                return await self._test_webhook()
        raise Refused(404, "Not found")

    async def _test_webhook(self):
        if self._http.closed or self.failing_tests or not self.reaches_webhook:
            status, self.failing_tests = 0, max(0, self.failing_tests - 1)
        else:
            status = 200 if self.calls_another_computer else await self.post(secret=self.secret)
        reason = {0: "COULD_NOT_CONNECT", 200: "OK"}.get(status, "ERROR_STATUS_CODE")
        outcome = {"success": status == 200, "statusCode": status, "reason": reason, "detail": str(status)}
        return outcome | {"timestamp": self.clock.now().isoformat()}

    async def _menu(self, request, path):
        match path:
            case ["richmenu"]:
                menu_id = f"richmenu-{next(self._ids)}"
                self.menus[menu_id] = await request.json() | {"richMenuId": menu_id}
                return {"richMenuId": menu_id}
            case ["richmenu", "list"]:
                return {"richmenus": list(self.menus.values())}
            case ["richmenu", menu_id, "content"] if request.content_type == "image/png":
                self._files[menu_id] = await request.read()
            case ["user", "all", "richmenu", menu_id] if menu_id in self._files:
                self.default_menu = self.menus[menu_id], self._files[menu_id]
            case ["richmenu", menu_id] if request.method == "DELETE":
                del self.menus[menu_id]
            case _:
                raise Refused(400, "The request is invalid")
        return {}

    async def _send(self, how, body, retry_key):
        flaws = list(line_messages.flaws(body["messages"]))
        if bool(retry_key) != (how == "push"):
            flaws.append("a push needs a retry key, and a reply cannot have one")
        if flaws:
            self.mistakes.append(f"{how}: {flaws}")
            raise Refused(400, "The request body has 1 error(s)")
        chat = self._redeem(body["replyToken"]) if how == "reply" else self._charge(body["to"], retry_key)
        shown = [line_messages.shown(next(self._ids), message) for message in body["messages"]]
        if chat not in self.blocked:  # LINE answers 200 all the same
            await asyncio.gather(*map(self._load, shown))
            for message in shown:
                message.silent = body.get("notificationDisabled", False)
                self.screens[chat].show(message)
        self._receipts[retry_key] = {"sentMessages": [{"id": str(message.id)} for message in shown]}
        return self._receipts[retry_key]

    def _redeem(self, token):
        chat, until = self._tokens.pop(token, (None, None))
        if not chat or self.clock.now() > until:
            raise Refused(400, "Invalid reply token")
        return chat

    def _charge(self, chat, retry_key):
        is_group = chat.startswith("C")
        cost = 0 if chat in self.blocked else self.group_size if is_group else 1
        if (chat, retry_key) in self.pushes:
            raise Refused(409, "The retry key is already accepted", **self._receipts.get(retry_key, {}))
        if chat not in self.screens or (is_group and chat in self.blocked):
            raise Refused(400, "Failed to send messages")
        if self.reserved or (self.quota is not None and self.used + cost > self.quota):
            self.reserved = max(0, self.reserved - 1)
            raise Refused(429, "You have reached your monthly limit.")
        self.used += cost
        self.pushes.append((chat, retry_key))
        return chat

    async def _load(self, shown):
        """As the phone would, so that a story sees a photo or a file as it does on Telegram."""
        if shown.source:
            _, _, shown.content = await self.open(shown.source)


def _present(fields):
    return {name: value for name, value in fields.items() if value is not None}
