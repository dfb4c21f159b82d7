"""The ways in: any message, 通報, 代報 and 續報; and a telling that goes on when its sender falls quiet."""

from bot.chat import Message, lines, press
from bot.eoc.cases import access, lookup, working
from bot.eoc.intake import news, tellings
from bot.eoc.intake.router import RECENT
from bot.eoc.intake.situation import Awaited, Begun
from bot.eoc.intake.understanding import read_telling
from bot.eoc.rights import ROSTER, STAFF
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.cases.cards import number_buttons
from bot.handlers.core import attachments
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import command, deadline, on_message
from bot.handlers.intake import messages, replies, rewriting, telling_parts
from bot.handlers.intake.awaited import answers
from bot.handlers.intake.replies import Heard
from bot.problem import Problem
from storage import rescues
from storage.attachments import Attachment
from storage.cases import Case
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority
from storage.tellings import Origin, Telling, Tie

_RECENT = 9  # cases to choose from


@on_message
async def receive(turn: Turn) -> None:
    await (rewriting.edited(turn) if turn.update.edited else messages.hear(turn, turn.update.text))


@command("report", section="report", order=0, pinned=True)
async def start_report(turn: Turn, words: str = "") -> None:
    """Alone after a pin, a photo or a cry for help, it goes on from there."""
    if words or turn.update.media:
        await messages.hear(turn, words, Begun.REPORT)
        return
    current = await telling_parts.gatherer(turn).current()
    if current and not (current.is_news or current.case_id) and turn.sent_at - current.touched_at <= RECENT:
        told = read_telling(current, turn.township)
        if not told.facts.category or (told.facts.life_at_risk and not told.has_own_place):
            current.origin = Origin.REPORT
            await _guide(turn, current)
            return
    await _guide(turn, await _begin_in_private(turn, Origin.REPORT))


@command("phone", STAFF, section="report", order=1)
async def start_call(turn: Turn, words: str = "") -> None:
    if words or turn.update.media:
        await messages.hear(turn, words, Begun.CALL)
    else:
        await _guide(turn, await _begin_in_private(turn, Origin.CALL))


@command("followup", section="report", order=2)
async def follow_up(turn: Turn, words: str = "") -> None:
    """With a number, that case. With only words, they go where they would have gone by themselves."""
    number, rest = [*words.split(maxsplit=1), "", ""][:2]
    if lookup.is_number(number):
        case = await lookup.case_numbered(turn, number)
        await access.check_may_see(turn, turn.person, case)
        await (messages.hear(turn, rest, about=case) if rest else ask_for_news(turn, case))
    elif words:
        await messages.hear(turn, words)
    elif cases := await Case.reported_by(turn.db, turn.person.id, _RECENT):
        text = lines(*(case_text.one_line(turn, case) for case in cases))
        buttons = number_buttons(cases, "follow_up")
        await turn.reply(Message(title=turn.t("report.which_to_follow"), text=text, buttons=buttons))
    else:
        raise Problem("list.none.mine")


@command("acknowledge")
async def acknowledge(turn: Turn) -> None:
    """收到 may be for a work order, a callout or nothing, which is for the router to say."""
    turn.update = turn.update.model_copy(update={"text": turn.t("command.acknowledge.keyword")})
    await messages.hear(turn, turn.update.text)


@case_button("follow_up", ROSTER)
async def ask_for_news(turn: Turn, case: Case) -> None:
    await access.check_may_see(turn, turn.person, case)
    await _ask_about(turn, case, "follow_up")


@case_button("progress", ROSTER, "order")
async def ask_for_progress(turn: Turn, case: Case) -> None:
    await working.check_may_note(turn, turn.person, case)
    await _ask_about(turn, case, "progress")


async def await_news(turn: Turn, case: Case) -> Telling:
    """Their next message is about this case."""
    telling = await _begin_in_private(turn, Origin.REPORT)
    await news.tie(turn, telling, case, Tie.CERTAIN)
    await telling.save(turn.db)
    return telling


async def _follows_a_sent_photo(turn: Turn) -> bool:
    first = await attachments.is_rest_of_album(turn)
    if not (first and first.case_id and turn.person.id) or turn.update.text:
        return False
    telling = await Telling.with_attachment(turn.db, first.sender, first.id)
    return not (telling and telling.state == "open")


@answers(Awaited.REST_OF_ALBUM, _follows_a_sent_photo)
async def rest_of_album(turn: Turn) -> bool:
    """Photos that were still uploading when 送出 was pressed go where the first one went."""
    if (first := await attachments.is_rest_of_album(turn)) and turn.update.media:
        attachment = await attachments.receive(turn, turn.update.media)
        await Attachment.attach(turn.db, [attachment.id], first.case_id, first.stage)
    return False


@deadline(tellings.DEADLINE)
async def falls_due(context: Context, due: Deadline) -> None:
    telling = await Telling.find(context.db, int(due.subject))
    if not telling or telling.state == "cancelled":
        return
    had = telling.case_id, telling.raised_at, telling.given and telling.given.life_at_risk
    told = await telling_parts.go_on(context, telling, due=True)
    if tellings.is_overheard(telling) and not telling.is_seen and context.now - telling.touched_at >= RECENT:
        await tellings.drop(context, telling)
    elif had != (telling.case_id, telling.raised_at, telling.given and telling.given.life_at_risk):
        turn = await context.turn_for(telling.owner)
        if turn.person.id and (telling.case_id or not tellings.is_overheard(telling)):
            is_one_of_many = telling.origin is Origin.CALL and await rescues.is_surge(context.db)
            receipt = await replies.draw(turn, Heard(telling, told))
            await turn.send(turn.chat, receipt, Priority.NOTE if is_one_of_many else Priority.REPLY)


async def _begin_in_private(turn: Turn, origin: Origin) -> Telling:
    await turn.go_private()
    telling = await telling_parts.begin(turn, origin)
    telling.chat = turn.chat
    await Draft.park_others(turn.db, telling.owner, 0)
    return telling


async def _guide(turn: Turn, telling: Telling) -> None:
    telling.guided, telling.touched_at = True, turn.sent_at
    await turn.reply(await replies.draw(turn, Heard(telling, await telling_parts.go_on(turn, telling))))


async def _ask_about(turn: Turn, case: Case, what: str) -> None:
    t, telling = turn.t, await await_news(turn, case)
    done = press(t("report.finished_telling"), "f", telling.id, "send")
    text = t("flow.question", ask=t(f"report.{what}_ask"))
    await turn.reply(
        Message(
            title=t(f"report.{what}_title", number=case.number), text=text, buttons=[[done]], drill=case.drill
        )
    )
