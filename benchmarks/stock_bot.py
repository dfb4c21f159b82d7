"""The yardstick: the same conversation, built as python-telegram-bot's manual would have it.

ConversationHandler, PicklePersistence and AIORateLimiter, with concurrent updates, and with sends to the
group moved off the reply path. It is a baseline to measure against, not a design to follow.
"""

import asyncio
import json
import os
import sys
from collections import defaultdict
from pathlib import Path

import aiosqlite
from telegram import InlineKeyboardButton, InlineKeyboardMarkup, ext
from telegram.ext import CallbackQueryHandler, CommandHandler, ConversationHandler, MessageHandler, filters

DATA = Path(os.environ["EOCBOT_DATA_DIR"])
KIND, PLACE, DETAILS, CONFIRM = range(4)


class OnePerChat(ext.SimpleUpdateProcessor):
    """Without this, an answer that comes before the last handler has returned is dropped."""

    turns = defaultdict(asyncio.Lock)

    async def do_process_update(self, update, coroutine):
        async with self.turns[update.effective_chat.id]:
            await coroutine


def keys(**labels):
    return InlineKeyboardMarkup([[InlineKeyboardButton(v, callback_data=k) for k, v in labels.items()]])


async def join(update, context):
    await update.message.reply_text("歡迎")


async def bind(update, context):
    context.bot_data["group"] = update.effective_chat.id
    await update.message.reply_text("已設定")


async def begin(update, context):
    context.user_data.clear()
    await update.message.reply_text("災情類別？", reply_markup=keys(tree="路樹", trapped="受困"))
    return KIND


async def kind(update, context):
    context.user_data["category"] = update.callback_query.data
    context.application.create_task(update.callback_query.answer())
    await update.effective_chat.send_message("請傳送位置")
    return PLACE


async def place(update, context):
    context.user_data.update(update.message.location.to_dict())
    await update.message.reply_text("請傳照片或說明")
    return DETAILS


async def photo(update, context):
    file = await update.message.photo[-1].get_file()
    context.user_data["photo"] = str(await file.download_to_drive(DATA / f"{file.file_unique_id}.jpg"))
    await update.message.reply_text("請說明")


async def describe(update, context):
    context.user_data["description"] = update.message.text
    await update.message.reply_text("確認？", reply_markup=keys(submit="送出"))
    return CONFIRM


async def submit(update, context):
    async with aiosqlite.connect(DATA / "stock.db", timeout=30) as db:
        await db.execute("CREATE TABLE IF NOT EXISTS cases (number INTEGER PRIMARY KEY, body TEXT)")
        cursor = await db.execute("INSERT INTO cases (body) VALUES (?)", [json.dumps(context.user_data)])
        await db.commit()
    card = f"-{cursor.lastrowid:04} {context.user_data['description']}"
    context.application.create_task(update.callback_query.answer())
    context.application.create_task(
        context.bot.send_message(context.bot_data["group"], card, reply_markup=keys(ok="核准"))
    )
    await update.effective_chat.send_message("已受理")
    return ConversationHandler.END


def main(paced):
    url = os.environ["EOCBOT_TELEGRAM_API_URL"]
    builder = ext.Application.builder().token(os.environ["EOCBOT_TELEGRAM_TOKEN"])
    builder.base_url(url + "/bot").base_file_url(url + "/file/bot").concurrent_updates(OnePerChat(256))
    builder.persistence(ext.PicklePersistence(DATA / "stock-state", update_interval=1))
    app = (builder.rate_limiter(ext.AIORateLimiter(max_retries=9)) if paced else builder).build()
    steps = {
        KIND: [CallbackQueryHandler(kind)],
        PLACE: [MessageHandler(filters.LOCATION, place)],
        DETAILS: [MessageHandler(filters.PHOTO, photo), MessageHandler(filters.TEXT, describe)],
        CONFIRM: [CallbackQueryHandler(submit, "submit")],
    }
    report = ConversationHandler([CommandHandler("report", begin)], steps, [], name="report", persistent=True)
    app.add_handlers([CommandHandler("start", join), CommandHandler("eoc", bind), report])
    app.run_polling()


if __name__ == "__main__":
    main(paced="--unpaced" not in sys.argv)
