"""A loopback Telegram Bot API, which refuses what the real one is documented to refuse."""

import asyncio
import contextlib
import itertools
import json
import math
import re
from collections import Counter, defaultdict, deque
from pathlib import Path

from aiohttp import web

from bot.channels.base import NotStored
from tests.support.screen import Button, Screen, Shown

TOKEN = "4242:test-token-not-a-secret"
BOT = {"id": 4242, "is_bot": True, "first_name": "EOC", "username": "eoc_test_bot"}


class Refused(Exception):
    def __init__(self, code, description, **parameters):
        self.code, self.description, self.parameters = code, description, parameters


def filter_page(status):
    return web.Response(
        status=status, text="<html><h1>Blocked by policy</h1></html>", content_type="text/html"
    )


class Telegram:
    name = "telegram"

    def __init__(self, clock):
        self.clock = clock
        self.screens = {}
        self.calls = Counter()
        self.mistakes = []  # requests that the real service would answer with 400
        self.popups = {}  # by query id
        self.polling = asyncio.Event()
        self.next_update = 500_000
        self.round_trip = 0.0
        self.flood_control = False
        self.refusals = {}  # a Refused for a method's name, "download", or "*" for everything
        self.blocked = set()
        self.admins_only = set()  # groups in which the bot may not post just now
        self.filter_status = None  # a web filter answers every request with its own page and this status
        self.privacy_mode = False  # if on, a group passes on only commands, replies to the bot and notices
        self.admin_of = set()  # groups where privacy mode does not apply
        self.webhook = ""  # someone else's, which stops all polling
        self.moved = {}
        self.names = {}
        self.pending = []
        self._arrived = asyncio.Event()
        self._files = {}
        self._written = {}
        self._sent = defaultdict(deque)
        self._ids = itertools.count(1)

    # Joining it to the bot

    def routes(self):
        return [
            web.route("*", "/bot{token}/{method}", self._call),
            web.get("/file/bot{token}/{path:.+}", self._download),
        ]

    def settings(self, url):
        return {"telegram_token": TOKEN, "telegram_api_url": url}

    async def connect(self, app):
        """Unless a test turns on `flood_control`, neither side counts messages."""
        channel = app.services.channels[self.name]
        pace = channel.pace
        channel.pace = lambda chat: pace(chat) if self.flood_control else None
        channel.overall_pace = None
        await channel.poll(app.inbox.accept, 0)

    async def deliver(self, app):
        while self.pending and "*" not in self.refusals and not self.filter_status:
            try:
                await app.services.channels[self.name].poll(app.inbox.accept, 0)
            except NotStored:
                return

    def private_chat(self, name):
        user = 1000 + next(self._ids)
        self.names[user] = name
        return self.screens.setdefault(user, Screen(self, user, name))

    def group_chat(self, name, chat_id=None):
        chat_id = chat_id or -4000 - next(self._ids)
        return self.screens.setdefault(chat_id, Screen(self, chat_id, name))

    # What people do

    def text(self, user, chat, text, *, mention=False, quote=None, **more):
        """`quote` is what it replies to: one of the bot's messages, or what an act here returned."""
        if quote:
            more["reply_to_message"] = quote if isinstance(quote, dict) else self.message(chat, quote.id, BOT)
        text = f"@{BOT['username']} {text}" if mention else text
        if command := re.match(r"/\w+", text, re.ASCII):
            more["entities"] = [{"type": "bot_command", "offset": 0, "length": command.end()}]
        self._written[user, chat] = self.post(user, chat, text=text, **more)
        return self._written[user, chat]

    def edit(self, user, chat, text):
        """Rewrites the last text that this person sent there."""
        now = int(self.clock.now().timestamp())
        self.queue(edited_message=self._written[user, chat] | {"text": text, "edit_date": now})

    def location(self, user, chat, latitude, longitude, title=None):
        location = {"latitude": latitude, "longitude": longitude}
        venue = {"venue": {"location": location, "title": title, "address": ""}} if title else {}
        return self.post(user, chat, location=location, **venue)

    def photos(self, user, chat, images):
        album = {"media_group_id": f"album{next(self._ids)}"} if len(images) > 1 else {}
        return [self.post(user, chat, photo=self.sizes(image), **album) for image in images][-1]

    def document(self, user, chat, content, name):
        return self.post(user, chat, document=self.file(content) | {"file_name": name})

    def voice(self, user, chat, content):
        return self.post(user, chat, voice=self.file(content) | {"duration": 3})

    def sticker(self, user, chat):
        return self.post(user, chat, sticker=self.file(b"sticker"))

    def rich(self, user, chat, text):
        """Pasted or formatted words, which come with no `text`."""
        return self.post(user, chat, rich_message={"blocks": [{"type": "paragraph", "text": text}]})

    def forward(self, user, chat, text, author, at):
        origin = {"type": "hidden_user", "sender_user_name": author, "date": int(at.timestamp())}
        return self.text(user, chat, text, forward_origin=origin)

    def press(self, user, chat, button):
        """Returns the query's id, under which its pop-up is kept."""
        query = str(next(self._ids))
        topic = {"is_topic_message": True, "message_thread_id": t} if (t := button.message.topic) else {}
        message = self.message(chat, button.message.id, BOT) | topic
        self.queue(
            callback_query={
                "id": query,
                "chat_instance": str(chat),
                "from": self.user(user),
                "message": message,
                "data": button.data,
            }
        )
        return query

    def block(self, user):
        self.blocked.add(user)
        self.membership(user, user, "member", "kicked")

    def unblock(self, user):
        self.blocked.discard(user)
        self.membership(user, user, "kicked", "member")

    def add_bot(self, user, chat):
        self.blocked.discard(chat)
        self.membership(user, chat, "left", "member")

    def remove_bot(self, user, chat):
        self.blocked.add(chat)
        self.membership(user, chat, "member", "left")

    def membership(self, user, chat, old, new):
        change = {"old_chat_member": {"status": old}, "new_chat_member": {"status": new}}
        self.queue(my_chat_member=self.message(chat, 0, self.user(user)) | change)

    def post(self, user, chat, **content):
        message = self.message(chat, next(self._ids), self.user(user)) | content
        self.queue(message=message)
        return message

    def sizes(self, image):
        return [self.file(image) | {"width": 1280, "height": 960}]

    def file(self, content):
        name = f"file{next(self._ids)}"
        self._files[name] = content
        return {"file_id": name, "file_unique_id": "u" + name, "file_size": len(content)}

    def queue(self, **update):
        message = update.get("message") or update.get("edited_message")
        if self.privacy_mode and message and self._withheld(message):
            return
        self.next_update += 1
        self.pending.append({"update_id": self.next_update} | update)
        self._arrived.set()

    def _withheld(self, message):
        """A mention does not get past privacy mode. A bare command does, as if the bot had posted last."""
        chat = message["chat"]["id"]
        return (
            chat < 0
            and chat not in self.admin_of
            and not message.get("text", "").startswith("/")
            and message.get("reply_to_message", {}).get("from") != BOT
            and not message.keys() & {"migrate_to_chat_id", "migrate_from_chat_id", "new_chat_members"}
        )

    def user(self, user):
        return {"id": user, "is_bot": False, "first_name": self.names.get(user, "someone")}

    def message(self, chat, number, sender):
        kind = "private" if chat > 0 else "supergroup" if chat < -(10**12) else "group"
        date = int(self.clock.now().timestamp())
        return {"message_id": number, "date": date, "from": sender, "chat": {"id": chat, "type": kind}}

    # What the bot asks

    async def _download(self, request):
        await asyncio.sleep(self.round_trip)
        content = self._files.get(Path(request.match_info["path"]).stem)
        if self.filter_status:
            return filter_page(self.filter_status)
        if no := self.refusals.get("download") or self.refusals.get("*"):
            return web.json_response({"ok": False, "description": no.description}, status=no.code)
        return web.Response(body=content)

    async def _call(self, request):
        method, fields = request.match_info["method"], dict(await request.post())
        await asyncio.sleep(self.round_trip / 2)
        if self.filter_status:
            return filter_page(self.filter_status)
        self.calls[method] += 1
        try:
            if request.match_info["token"] != TOKEN:
                raise Refused(401, "Unauthorized")
            if refusal := self.refusals.get(method) or self.refusals.get("*"):
                raise refusal
            result = await self._updates(fields) if method == "getUpdates" else self._answer(method, fields)
            body, status = {"ok": True, "result": result}, 200
        except Refused as no:
            expected = (
                no.parameters
                or no in self.refusals.values()
                or re.search("not modified|edit not found|not enough rights", no.description)
            )
            if no.code == 400 and not expected:
                self.mistakes.append(f"{method}: {no.description}")
            body, status = {"ok": False, "description": no.description, "parameters": no.parameters}, no.code
        await asyncio.sleep(self.round_trip / 2)
        return web.json_response(body, status=status)

    async def _updates(self, fields):
        if self.webhook:
            raise Refused(409, "Conflict: can't use getUpdates method while webhook is active")
        self.polling.set()
        offset = int(fields.get("offset") or 0)
        if self.pending and offset <= self.pending[-1]["update_id"] + 11:
            self.pending = [update for update in self.pending if update["update_id"] >= offset]
        if not self.pending and (seconds := float(fields.get("timeout") or 0)):
            self._arrived.clear()
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._arrived.wait(), seconds)
        return self.pending[:100]

    def _answer(self, method, fields):
        if method.startswith("editMessage"):
            return self._edit(fields)
        if method == "sendMediaGroup":
            items = json.loads(fields["media"])
            if not 2 <= len(items) <= 10:
                raise Refused(400, "Bad Request: wrong number of media in the album")
            uploads = (fields[item["media"].removeprefix("attach://")] for item in items)
            return [
                self._send("photo", {"chat_id": fields["chat_id"], "photo": upload}) for upload in uploads
            ]
        if method.startswith("send"):
            return self._send(method[4:].lower().replace("message", "text"), fields)
        return self._look_up(method, fields)

    def _look_up(self, method, fields):
        match method:
            case "getMe":
                return BOT | {"can_join_groups": True, "can_read_all_group_messages": not self.privacy_mode}
            case "deleteWebhook":
                self.webhook = ""
            case "getWebhookInfo":
                return {"url": self.webhook, "pending_update_count": len(self.pending)}
            case "getChatMember":
                status = "administrator" if int(fields["chat_id"]) in self.admin_of else "member"
                return {"status": status, "user": self.user(int(fields["user_id"]))}
            case "getChat":
                return {"type": "group", "title": self.screens[int(fields["chat_id"])].name}
            case "pinChatMessage" | "unpinChatMessage":
                for shown in self.screens[int(fields["chat_id"])].messages:
                    if shown.id == int(fields["message_id"]):
                        shown.pinned = method == "pinChatMessage"
            case "getFile":
                name = fields["file_id"]
                return {"file_id": name, "file_unique_id": "u" + name, "file_path": f"photos/{name}.jpg"}
            case "answerCallbackQuery":
                if len(text := fields.get("text", "")) > 200:
                    raise Refused(400, "Bad Request: MESSAGE_TOO_LONG")
                self.popups[fields["callback_query_id"]] = text
        return True

    def _send(self, kind, fields):
        screen = self._reach(fields)
        shown = Shown(
            next(self._ids), _visible(fields), kind, topic=int(fields.get("message_thread_id", 0)) or None
        )
        shown.silent = str(fields.get("disable_notification")).lower() == "true"
        _add_buttons(fields, shown, screen)
        if upload := fields.get(kind) if kind != "text" else None:
            shown.content, shown.filename = upload.file.read(), upload.filename
        screen.show(shown)
        return self.message(screen.chat_id, shown.id, BOT)

    def _edit(self, fields):
        screen = self._reach(fields)
        shown = next((m for m in screen.messages if m.id == int(fields["message_id"])), None)
        if shown is None:
            raise Refused(400, "Bad Request: message to edit not found")
        if "text" in fields and shown.kind != "text":
            raise Refused(400, "Bad Request: there is no text in the message to edit")
        media = json.loads(fields.get("media", "null"))
        before = (shown.text, [(b.label, b.data) for b in shown.buttons])
        shown.text = _visible(media or fields)
        _add_buttons(fields, shown, screen)
        if media:
            shown.kind, shown.content = "photo", fields[media["media"].removeprefix("attach://")].file.read()
        elif before == (shown.text, [(b.label, b.data) for b in shown.buttons]):
            raise Refused(400, "Bad Request: message is not modified")
        screen.show(shown)
        return self.message(screen.chat_id, shown.id, BOT)

    def _reach(self, fields):
        chat = int(fields["chat_id"])
        if chat in self.moved:
            raise Refused(400, "Bad Request: group chat was upgraded", migrate_to_chat_id=self.moved[chat])
        if chat in self.blocked:
            raise Refused(403, "Forbidden: bot was blocked by the user")
        if chat in self.admins_only:
            raise Refused(400, "Bad Request: not enough rights to send text messages to the chat")
        if chat not in self.screens:
            raise Refused(400, "Bad Request: chat not found")
        if self.flood_control:
            self._meter(chat)
        return self.screens[chat]

    def _meter(self, chat):
        """30 a second in all, 20 a minute in a group, 1 a second in a private chat with bursts of 10."""
        now = self.clock.now().timestamp()
        limits = [(0, 30, 1), (chat, 20, 60) if chat < 0 else (chat, 10, 10)]
        for key, most, seconds in limits:
            times = self._sent[key]
            while times and times[0] <= now - seconds:
                times.popleft()
            if len(times) >= most:
                self.calls["429"] += 1
                wait = math.ceil(times[0] + seconds - now)
                raise Refused(429, f"Too Many Requests: retry after {wait}", retry_after=wait)
        for key, _, _ in limits:
            self._sent[key].append(now)


def _visible(fields):
    text, most = (fields["text"], 4096) if "text" in fields else (fields.get("caption", ""), 1024)
    if fields.get("parse_mode"):
        raise Refused(400, "Bad Request: markup would let a user's text be parsed")
    if len(text) > most:
        raise Refused(400, "Bad Request: message is too long")
    if "text" in fields and not text.strip():
        raise Refused(400, "Bad Request: message text is empty")
    return text


def _add_buttons(fields, shown, screen):
    markup = json.loads(fields.get("reply_markup", "{}"))
    inline = list(itertools.chain(*markup.get("inline_keyboard", [])))
    menu = list(itertools.chain(*markup.get("keyboard", [])))
    if len(inline) > 100 or any(not 1 <= len(key.get("callback_data", "-").encode()) <= 64 for key in inline):
        raise Refused(400, "Bad Request: BUTTON_DATA_INVALID")
    if menu and screen.chat_id < 0:
        raise Refused(400, "Bad Request: location can be requested in private chats only")
    shown.links = [key["url"] for key in inline if "url" in key]
    shown.buttons = [
        Button(key["text"], key["callback_data"], shown) for key in inline if "callback_data" in key
    ]
    shown.buttons += [Button(key["text"], None, shown) for key in menu if not key.get("request_location")]
