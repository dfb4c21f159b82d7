"""A 待確認 item as the desk sees it, and who is rung about it."""

from datetime import timedelta

from bot.chat import Button, Card, Message, clip, lines, press, rows, shortened
from bot.eoc import reminding
from bot.eoc.intake import unconfirmed
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, status_part, view
from storage.attachments import Attachment
from storage.cases import Case
from storage.drafts import Draft
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person
from storage.unconfirmed import Unconfirmed

_IN_A_DIGEST = 12
_MORE_GATHERS = timedelta(seconds=15)


@on_logged("unconfirmed.raised", essential=True)
async def ring_the_desk(context: Context, line: LogLine) -> None:
    """Whoever wrote it has just been answered, and is rung only with the reminders."""
    item = await Unconfirmed.get(context.db, line.facts["item_id"])
    draft = await Draft.get(context.db, item.id)
    writer = await Person.at(context.db, draft.owner)
    officers = await staffing.duty_officers(context)
    others = [person for person in officers if person != writer]
    people = [*(others if others or item.danger else officers), *await _crew(context, item, draft)]
    await context.tell(people, Card("unconfirmed", item.id), _priority(item))
    if not officers:
        await context.announce(Card("unconfirmed", item.id), _priority(item))


@on_logged("unconfirmed.*")
async def keep_current(context: Context, line: LogLine) -> None:
    await context.refresh(Card("unconfirmed", line.facts["item_id"]))


async def ring_again(context: Context, draft: Draft) -> None:
    """Its writer has said more. Several messages in a row ring once."""
    if item := await Unconfirmed.open(context.db, draft.id):
        officers = await staffing.addresses(context, await staffing.duty_officers(context))
        for chat in set(officers.values()) - {draft.owner}:
            later = None if item.danger else context.now + _MORE_GATHERS
            await context.send(chat, Card("unconfirmed", item.id), _priority(item), not_before=later)


async def remind(context: Context, item: Unconfirmed, times_raised: int) -> None:
    """Danger rings everyone, every time. Anything else goes up the ladder, and then back to each shift."""
    card, officers = Card("unconfirmed", item.id), await staffing.duty_officers(context)
    if item.danger:
        crew = await _crew(context, item, await Draft.get(context.db, item.id))
        await context.announce(card, Priority.UNANSWERED)
        await context.tell([*officers, *await staffing.commanders(context), *crew], card, Priority.UNANSWERED)
    else:
        people = await staffing.commanders_awake(context) if times_raised == 1 else officers
        # Nobody has read it yet, so its first reminder does not wait its turn.
        await context.tell(people, card, Priority.REMINDER if times_raised else Priority.CARD)
    await reminding.update_summary(context, newly_late=True)


@view("unconfirmed", merges=_IN_A_DIGEST, live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    items = await Unconfirmed.among(context.db, map(int, subjects))
    if len(items) != 1:
        return await listing(context, items) if items else None
    t, item, draft = context.t, items[0], await Draft.get(context.db, items[0].id)
    case, attached = await Case.find(context.db, draft.case_id), await _attached(context, draft)
    place = draft.answers.get("place", {})
    told = lines(
        shortened(draft.words or draft.answers.get("description", ""), 500),
        t(f"category.{kind}") if (kind := draft.answers.get("category")) and not draft.words else "",
        case_text.link_to(place["latitude"], place["longitude"]) if "latitude" in place else "",
        draft.answers.get("contact"),
        case_text.attachment_line(context, attached),
    )
    source = lines(
        t(
            f"unconfirmed.from.{item.origin}",
            who=await who(context, draft),
            time=context.time(item.raised_at),
        ),
        t("unconfirmed.about", case=case_text.one_line(context, case)) if case else "",
        t("unconfirmed.cancelled") if draft.state == "cancelled" and not item.outcome else "",
    )
    return Message(
        title=_title(context, item),
        text="\n\n".join(filter(None, [told, source, _what_next(context, item)])),
        buttons=[] if item.outcome else _buttons(context, item, case),
        photos=case_text.photo_paths(attached)[:4],
        urgent=item.danger and not item.outcome,
        drill=case.drill if case else draft.answers.get("real") is False,
    )


async def listing(context: Context, items: list[Unconfirmed]) -> Message:
    t, entries, buttons = context.t, [], []
    danger = any(item.danger and not item.outcome for item in items)
    for n, item in enumerate(items[:_IN_A_DIGEST], 1):
        draft = await Draft.get(context.db, item.id)
        mark = "✔️ " if item.outcome else f"{t('category_icon.trapped')} " if item.danger else ""
        words = clip(" ".join(draft.words.split()), 60) or t("unconfirmed.no_words")
        entries.append(f"{n}. {mark}{await who(context, draft)}：{words}")
        buttons += [] if item.outcome else [press(t("unconfirmed.open", n=n), "unconfirmed", item.id)]
    return Message(
        title=t("unconfirmed.danger_list_title" if danger else "unconfirmed.list_title", count=len(items)),
        text=lines(*entries) or t("unconfirmed.none"),
        buttons=rows(buttons, 3),
        urgent=danger,
    )


@status_part(STAFF)
async def waiting(context: Context) -> str:
    items = await Unconfirmed.waiting(context.db)
    return context.t("unconfirmed.status", count=len(items)) if items else ""


async def who(context: Context, draft: Draft) -> str:
    if person := await Person.at(context.db, draft.owner):
        return case_text.person(person)
    return " ".join(
        filter(None, [draft.answers.get("caller"), draft.answers.get("caller_phone")])
    ) or context.t("join.nameless")


async def _attached(context: Context, draft: Draft) -> list[Attachment]:
    found = await Attachment.among(context.db, draft.answers.get("photos", []))
    return [each for each in found if each.state != "erased"]


async def _crew(context: Context, item: Unconfirmed, draft: Draft) -> list[Person]:
    """News of a finished rescue is also for those who were there."""
    case = await Case.find(context.db, draft.case_id) if item.origin == "finished" else None
    return await staffing.crew(context, case.unit, everyone=True) if case and case.unit else []


def _priority(item: Unconfirmed) -> Priority:
    return Priority.RESCUE if item.danger else Priority.CARD


def _title(context: Context, item: Unconfirmed) -> str:
    if item.outcome:
        return context.t("unconfirmed.settled_title", how=unconfirmed.how_settled(context, item))
    if item.origin == "finished":
        return context.t("unconfirmed.finished_title")
    return context.t("unconfirmed.danger_title" if item.danger else "unconfirmed.title")


def _what_next(context: Context, item: Unconfirmed) -> str:
    dispatches = item.dispatch_at and not item.outcome
    return (
        context.t("unconfirmed.dispatches_at", time=context.time(item.dispatch_at))
        if item.dispatch_at and dispatches
        else ""
    )


def _buttons(context: Context, item: Unconfirmed, case: Case | None) -> list[list[Button]]:
    def key(label: str, name: str, *more: int) -> Button:
        return press(context.t(f"unconfirmed.button.{label}"), name, item.id, *more)

    answer = key("answer", "unconfirmed_answer")
    if item.origin == "finished":
        return [[key("dispatch_again", "unconfirmed_danger", 1), key("all_is_well", "unconfirmed_danger", 0)]]
    others = [answer] if case else [key("add", "unconfirmed_add"), answer]
    others = others[:-1] if item.origin == "emic" else others  # there is nobody to answer
    if item.danger:
        return [[key("dispatch", "unconfirmed_danger", 1), key("no_rescue", "unconfirmed_danger", 0)], others]
    return [
        [key("file", "unconfirmed_file"), key("dispatch", "unconfirmed_danger", 1)],
        others,
        [key("dismiss", "unconfirmed_dismiss")],
    ]
