"""The calls that we make to LINE. Each has a time limit, and raises only a `SendError`."""

from collections.abc import Awaitable, Callable
from typing import Any

from aiohttp import ClientTimeout
from linebot.v3 import messaging as sdk
from pydantic.v1 import ValidationError

from bot import network
from bot.channels import base
from bot.channels.line.actions import Json
from bot.channels.line.errors import AlreadyAccepted, require_lines_own, translated, trouble

API_URL = "https://api.line.me"
PATIENCE = ClientTimeout(total=8)  # the SDK's own is five minutes
_FOR_FILES = ClientTimeout(total=120, sock_connect=8, sock_read=30)


class _WrittenOnce:
    """The SDK's own `to_dict` gives the same, but writes each part of a card again at every depth."""

    dict: Callable[..., Json]

    def to_dict(self) -> Json:
        return self.dict(by_alias=True, exclude_none=True)


class _Reply(_WrittenOnce, sdk.ReplyMessageRequest):  # type: ignore[misc]
    pass


class _Push(_WrittenOnce, sdk.PushMessageRequest):  # type: ignore[misc]
    pass


class Api:
    def __init__(self, token: str, api_url: str | None) -> None:
        self._client = sdk.AsyncApiClient(sdk.Configuration(access_token=token, host=api_url))
        self._calls = sdk.AsyncMessagingApi(self._client)
        self._data_url = api_url or "https://api-data.line.me"
        # The SDK has no setting for its session, and its own knows neither our proxy nor our certificates.
        self._unused_session = self._client.rest_client.pool_manager
        self._client.rest_client.pool_manager = network.session(
            api_url or API_URL, raise_for_status=require_lines_own
        )

    async def aclose(self) -> None:
        await self._unused_session.close()
        await self._client.close()

    async def reply(self, token: str, messages: list[Json], *, silent: bool) -> list[str]:
        """Returns the messages' ids, as `push` does."""
        drawn = [*map(sdk.Message.from_dict, messages)]
        request = _Reply(replyToken=token, messages=drawn, notificationDisabled=silent)
        return await _send(self._calls.reply_message, request)

    async def push(self, to: str, messages: list[Json], retry_key: str | None, *, silent: bool) -> list[str]:
        request = _Push(to=to, messages=[*map(sdk.Message.from_dict, messages)], notificationDisabled=silent)
        try:
            return await _send(self._calls.push_message, request, x_line_retry_key=retry_key)
        except AlreadyAccepted as first_try:
            return first_try.sent_ids

    async def content(self, message_id: str, most_bytes: int) -> bytes:
        """Streamed, because the SDK's own call would first read a video of any size into memory."""
        url = f"{self._data_url}/v2/bot/message/{message_id}/content"
        with translated():
            answer = await self._client.rest_client.get_request(
                url, dict(self._client.default_headers), _preload_content=False, _request_timeout=_FOR_FILES
            )
            async with answer:
                if answer.status != 200:  # 202 too: a video that is not ready yet
                    raise trouble(answer.status, await answer.read())
                content = bytearray()
                async for chunk in answer.content.iter_any():
                    content += chunk
                    if max(len(content), answer.content_length or 0) > most_bytes:
                        raise base.TooLarge
        return bytes(content)

    async def identity(self) -> tuple[str, str]:
        """The official account's name, and its id such as `@123abcde`."""
        info = await _call(self._calls.get_bot_info)
        return info.display_name, info.basic_id

    async def usage(self) -> tuple[int, int | None]:
        """This month's paid messages, and their limit if there is one."""
        plan = await _call(self._calls.get_message_quota)
        used = await _call(self._calls.get_message_quota_consumption)
        return used.total_usage, plan.value if plan.type == "limited" else None

    async def member_count(self, chat_id: str) -> int:
        is_room = chat_id.startswith("R")
        call = self._calls.get_room_member_count if is_room else self._calls.get_group_member_count
        return int((await _call(call, chat_id)).count)

    async def display_name(self, user_id: str) -> str:
        return str((await _call(self._calls.get_profile, user_id)).display_name)

    async def webhook(self) -> tuple[str, bool]:
        """Its address, and whether it is switched on."""
        found = await _call(self._calls.get_webhook_endpoint)
        return found.endpoint, found.active

    async def set_webhook(self, address: str) -> None:
        """It may take LINE a minute to use it. Only the console can switch the webhook on."""
        await _call(self._calls.set_webhook_endpoint, sdk.SetWebhookEndpointRequest(endpoint=address))

    async def test_webhook(self) -> tuple[int, str]:
        """Has LINE call the webhook. Returns the status that it got, or 0, and its word for the outcome."""
        outcome = await _call(self._calls.test_webhook_endpoint, sdk.TestWebhookEndpointRequest())
        return outcome.status_code, outcome.reason

    async def menus(self, name: str) -> list[str]:
        listed = await _call(self._calls.get_rich_menu_list)
        return [menu.rich_menu_id for menu in listed.richmenus if menu.name == name]

    async def show_menu(self, menu: Json, png: bytes) -> None:
        """Makes it everyone's rich menu."""
        made = await _call(self._calls.create_rich_menu, sdk.RichMenuRequest.from_dict(menu))
        upload = sdk.AsyncMessagingApiBlob(self._client).set_rich_menu_image
        await _call(upload, made.rich_menu_id, png, _headers={"Content-Type": "image/png"})
        await _call(self._calls.set_default_rich_menu, made.rich_menu_id)

    async def delete_menu(self, menu_id: str) -> None:
        await _call(self._calls.delete_rich_menu, menu_id)


async def _call(call: Callable[..., Awaitable[Any]], *arguments: object, **options: object) -> Any:
    with translated():
        return await call(*arguments, **options, _request_timeout=PATIENCE)


async def _send(call: Callable[..., Awaitable[Any]], request: object, **options: object) -> list[str]:
    with translated():
        try:
            answer = await call(request, **options, _request_timeout=PATIENCE)
        except ValidationError as error:
            if error.model not in (sdk.ReplyMessageResponse, sdk.PushMessageResponse, sdk.SentMessage):
                raise
            return []  # it was sent, and the SDK dislikes only the receipt
    return [sent.id for sent in answer.sent_messages] if answer else []
