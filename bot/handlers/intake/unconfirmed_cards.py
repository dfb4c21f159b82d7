"""A 待確認 item as the desk sees it, and who is rung about it."""

from datetime import timedelta

from bot.chat import Button, Card, Message, clip, lines, press, rows, shortened
from bot.eoc import reminding
from bot.eoc.intake import unconfirmed
from bot.eoc.intake.understanding import read_telling
from bot.eoc.people import staffing
from bot.eoc.rescues import surge
from bot.eoc.rights import STAFF
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, status_part, view
from bot.handlers.rescues import gathering
from storage.attachments import Attachment
from storage.cases import Case, map_link
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person
from storage.tellings import Origin, Spot, Telling

_IN_A_DIGEST = 12
_MORE_GATHERS = timedelta(seconds=15)


@on_logged("unconfirmed.raised", "unconfirmed.grew", essential=True)
async def ring_the_desk(context: Context, line: LogLine) -> None:
    """Whoever wrote it has just been answered. More words ring again, and several in a row ring once."""
    item = await Telling.get(context.db, line.facts["item_id"])
    if not item.is_waiting:
        return
    card, writer = Card("unconfirmed", item.id), await Person.at(context.db, item.owner)
    officers = await staffing.duty_officers(context)
    others = [person for person in officers if person != writer]
    if not others and item.danger:
        others = [person for person in await staffing.commanders(context) if person != writer]
    gathers = line.kind == "unconfirmed.grew" and not item.danger
    people = [*(others or ([] if gathers else officers)), *await _crew(context, item)]
    if people and await surge.gathers_item(context, item):
        await gathering.gather_item(context, item, people)
        return
    for chat in (await staffing.addresses(context, people)).values():
        await context.send(
            chat, card, _priority(item), not_before=context.now + _MORE_GATHERS if gathers else None
        )
    if not officers:
        await context.announce(card, _priority(item))


@on_logged("unconfirmed.*")
async def keep_current(context: Context, line: LogLine) -> None:
    await context.refresh(Card("unconfirmed", line.facts["item_id"]))


async def remind(context: Context, item: Telling, times_raised: int) -> None:
    """Danger rings everyone, every time. Anything else goes up the ladder, and then back to each shift."""
    card, officers = Card("unconfirmed", item.id), await staffing.duty_officers(context)
    if await surge.gathers_item(context, item):  # the state of the queue counts it
        await reminding.update_summary(context, newly_late=True)
        return
    if item.danger:
        crew = await _crew(context, item)
        await context.announce(card, Priority.UNANSWERED)
        await context.tell([*officers, *await staffing.commanders(context), *crew], card, Priority.UNANSWERED)
    else:
        people = await staffing.commanders_awake(context) if times_raised == 1 else officers
        # Nobody has read it yet, so its first reminder does not wait its turn.
        await context.tell(people, card, Priority.REMINDER if times_raised else Priority.CARD)
    await reminding.update_summary(context, newly_late=True)


@view("unconfirmed", merges=_IN_A_DIGEST, live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    items = await Telling.among(context.db, map(int, subjects))
    if len(items) != 1:
        return await listing(context, items) if items else None
    t, item = context.t, items[0]
    case, understood = await Case.find(context.db, item.case_id), read_telling(item, context.township)
    facts, is_asked = understood.facts, item.danger and not item.outcome
    attached = [
        each for each in await Attachment.among(context.db, item.attachments) if each.state != "erased"
    ]
    spot, beside = facts.place or Spot(), await Case.find(context.db, item.beside_id)
    is_unsaid = spot.address not in item.words and not item.is_news
    told = lines(
        shortened(item.words or facts.description or "", 500),
        t(f"category.{facts.category}") if facts.category and not item.words else "",
        t("case.line.place", place=spot.address + (t("case.presumed") if spot.presumed else ""))
        if is_unsaid
        else "",
        t("unconfirmed.last_place", case=case_text.one_line(context, beside))
        if beside and not facts.place
        else "",
        map_link(spot.latitude, spot.longitude),
        facts.answers.get("contact"),
        case_text.attachment_line(context, attached),
    )
    about = [case] if case else await Case.among(context.db, item.candidates[:_IN_A_DIGEST])
    source = lines(
        t(
            f"unconfirmed.from.{item.origin}",
            who=await who(context, item),
            time=context.time(item.started_at),
        ),
        *(t("unconfirmed.about", case=case_text.one_line(context, each)) for each in about),
        t("unconfirmed.context", words=item.context) if item.context else "",
        t("unconfirmed.cancelled") if item.state == "cancelled" and not item.outcome else "",
        t("unconfirmed.dispatches_at", time=context.time(item.dispatch_at)) if item.dispatch_at else "",
        t("model.suspects") if is_asked and understood.suspected else "",
        t("model.doubts") if is_asked and understood.doubted and item.state != "cancelled" else "",
    )
    return Message(
        title=_title(context, item, case),
        text="\n\n".join(filter(None, [told, source])),
        buttons=[] if item.outcome else _buttons(context, item, case),
        photos=case_text.photo_paths(attached)[:4],
        urgent=item.danger and not item.outcome,
        drill=case.drill if case else facts.real is False,
    )


async def listing(context: Context, items: list[Telling]) -> Message:
    t, entries, buttons = context.t, [], []
    danger = any(item.danger and not item.outcome for item in items)
    for n, item in enumerate(items[:_IN_A_DIGEST], 1):
        mark = "✔️ " if item.outcome else f"{t('category_icon.trapped')} " if item.danger else ""
        words = clip(" ".join(item.words.split()), 60) or t("unconfirmed.no_words")
        entries.append(f"{n}. {mark}{await who(context, item)}：{words}")
        buttons += [] if item.outcome else [press(t("unconfirmed.open", n=n), "unconfirmed", item.id)]
    return Message(
        title=t("unconfirmed.danger_list_title" if danger else "unconfirmed.list_title", count=len(items)),
        text=lines(*entries) or t("unconfirmed.none"),
        buttons=rows(buttons, 3),
        urgent=danger,
    )


@status_part(STAFF)
async def waiting(context: Context) -> str:
    items = await Telling.waiting(context.db)
    return context.t("unconfirmed.status", count=len(items)) if items else ""


async def who(context: Context, item: Telling) -> str:
    person = await Person.at(context.db, item.owner)
    return case_text.person(person) if person else item.name or context.t("join.nameless")


async def _crew(context: Context, item: Telling) -> list[Person]:
    """News of a finished rescue is also for those who were there."""
    case = await Case.find(context.db, item.case_id)
    return (
        await staffing.crew(context, case.unit, everyone=True)
        if case and case.unit and _has_ended(case)
        else []
    )


def _has_ended(case: Case | None) -> bool:
    return bool(case and case.life_at_risk and not case.is_open)


def _priority(item: Telling) -> Priority:
    return Priority.RESCUE if item.danger else Priority.CARD


def _title(context: Context, item: Telling, case: Case | None) -> str:
    if item.outcome:
        return context.t("unconfirmed.settled_title", how=unconfirmed.how_settled(context, item))
    if item.danger and _has_ended(case):
        return context.t("unconfirmed.finished_title")
    return context.t("unconfirmed.danger_title" if item.danger else "unconfirmed.title")


def _buttons(context: Context, item: Telling, case: Case | None) -> list[list[Button]]:
    def key(label: str, name: str, *more: int) -> Button:
        return press(context.t(f"unconfirmed.button.{label}"), name, item.id, *more)

    answer = key("answer", "unconfirmed_answer")
    if item.danger and _has_ended(case):
        return [[key("dispatch_again", "unconfirmed_danger", 1), key("all_is_well", "unconfirmed_danger", 0)]]
    others = [answer] if case else [key("add", "unconfirmed_add"), answer]
    others = others[:-1] if item.origin is Origin.EMIC else others  # there is nobody to answer
    if item.danger:
        return [[key("dispatch", "unconfirmed_danger", 1), key("no_rescue", "unconfirmed_danger", 0)], others]
    return [
        [key("file", "unconfirmed_file"), key("dispatch", "unconfirmed_danger", 1)],
        others,
        [key("dismiss", "unconfirmed_dismiss")],
    ]
