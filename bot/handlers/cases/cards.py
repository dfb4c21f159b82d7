"""The EOC's card and the unit's work order, singly and as digests."""

from bot.chat import Button, Message, clip, lines, press, rows, token
from bot.eoc.cases import deciding, duplicates
from bot.eoc.cases.access import works_on
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import view
from bot.handlers.rescues.buttons import directing
from storage.attachments import Attachment
from storage.bundles import Bundle
from storage.cases import Case, Status
from storage.kinds import LogKind
from storage.log import LogLine
from storage.people import Person

DIGEST_SIZE = 24  # lines and buttons that fit every platform's largest message
NOTES: tuple[LogKind, ...] = (
    "case.followed_up", "case.relocated", "case.corrected", "case.progressed", "case.support_asked",
    "case.declined", "case.excused", "case.joined", "case.reopened", "case.returned", "case.taken_again",
    "case.withdrawn", "case.risk_denied", "case.downgraded", "case.absorbed", "case.unsent",
    "case.maybe_same", "case.unaccounted",
)  # fmt: skip
_DESCRIPTION = 500  # characters; the details have the rest
_BESIDE_A_PHOTO = 700  # a caption holds 1,024, and the place, reporter and time need theirs


@view("case", merges=DIGEST_SIZE, live=True)
async def card(context: Context, subjects: list[str], chat: str) -> Message:
    cases = await Case.among(context.db, map(int, subjects))
    if len(cases) > 1:
        message = digest(context, cases, "case.digest", "open")
        waiting = [
            [case.id, case.round] for case in cases if deciding.awaits_approval(case, context.township)
        ]
        if waiting:
            label = context.t("case.button.approve_all", count=len(waiting))
            message.buttons.insert(
                0, [press(label, "approve_all", (await Bundle.of(context.db, waiting)).id)]
            )
        return message
    (case,) = cases
    return await _sheet(
        context,
        case,
        case_text.card_title(context, case),
        await _advice(context, case),
        [*_deciding(context, case), *await directing(context, case, None)],
    )


@view("order", merges=DIGEST_SIZE, live=True)
async def work_order(context: Context, subjects: list[str], chat: str) -> Message | None:
    cases, person = await Case.among(context.db, map(int, subjects)), await Person.at(context.db, chat)
    if not person:
        return None
    if len(cases) > 1:
        return digest(context, cases, "order.digest", "order")
    (case,), t = cases, context.t
    title = case_text.card_title(context, case)
    if not works_on(person, case) and not DESK(person, context.township):
        text = t("order.no_longer_yours", state=case_text.state(context, case))
        return Message(title=title, text=text, drill=case.drill)
    title = t("order.assist_title" if person.unit in case.assisting else "order.title", case=title)
    return await _sheet(
        context,
        case,
        title,
        "",
        [*await _working(context, case, person), *await directing(context, case, person)],
    )


def digest(context: Context, cases: list[Case], title: str, action: str) -> Message:
    t, rescue = context.t, any(case.life_at_risk and case.is_open for case in cases)
    entries, cases = [], sorted(cases, key=lambda case: case.rank)
    for case in cases:
        unit = deciding.suggestion(case, context.township) if case.status == Status.PENDING else None
        state = t("case.line.suggested", unit=unit) if unit else case_text.state(context, case)
        people = (
            t("field.people.card", answer=t("field.people.shown", number=case.people)) if case.people else ""
        )
        mark = t("chat.drill") if case.drill and not all(each.drill for each in cases) else ""
        entries.append(
            lines(mark + case_text.one_line(context, case, 40), f"　{people} {state}".replace("　 ", "　"))
        )
    return Message(
        title=t(f"{title}_rescue" if any(map(case_text.awaits_rescuers, cases)) else title, count=len(cases)),
        text=lines(*entries),
        buttons=number_buttons(cases, action),
        urgent=rescue,
        drill=all(case.drill for case in cases),
    )


def number_buttons(cases: list[Case], action: str = "open") -> list[list[Button]]:
    return rows([press(case.number, action, case.id) for case in cases], 3)


async def _sheet(
    context: Context, case: Case, title: str, advice: str, buttons: list[list[Button]]
) -> Message:
    family = await case.family(context.db)
    attached = await Attachment.of_cases(context.db, family)
    notes = [line for line in await LogLine.of_cases(context.db, family) if line.kind in NOTES][-3:]
    photos = case_text.photo_paths(attached)
    extras = case_text.map_search(context, case)
    if any(item.state == "stored" for item in attached):
        extras.append(press(context.t("case.button.photos"), "photos", case.id))
    extras.append(press(context.t("case.button.details"), "details", case.id))
    merged = context.t("case.line.merged", count=len(family)) if len(family) > 1 else ""
    standing = lines(await case_text.progress(context, case), merged, advice)
    recent = lines(*(case_text.log_line(context, line, 80) for line in notes))
    room = _BESIDE_A_PHOTO - len(standing) - len(recent) if photos else _DESCRIPTION
    report = await case_text.report(context, case, max(100, min(room, _DESCRIPTION)))
    parts = [lines(report, case_text.attachment_line(context, attached)), standing, recent]
    return Message(
        title=title,
        text="\n\n".join(filter(None, parts)),
        buttons=[*buttons, extras],
        photos=photos if len(photos) <= 4 else [*photos[:2], *photos[-2:]],
        urgent=case.life_at_risk and case.is_open,
        drill=case.drill,
    )


async def _advice(context: Context, case: Case) -> str:
    if case.status not in (Status.PENDING, Status.ASSIGNED):
        return ""
    t, unit = context.t, deciding.suggestion(case, context.township)
    advice = []
    if case.status == Status.PENDING:
        advice.append(t("case.line.suggested", unit=unit) if unit else t("case.needs_another_unit"))
    elif case.decided_at is None:
        advice.append(t("case.sent_ahead"))
    for each in filter(None, [unit, *case.assisting]):
        people = await Person.in_units(context.db, [each])
        if not await staffing.reachable(context, people):
            phones = t.join([case_text.person(person) for person in people if person.phone][:3])
            advice.append(
                t("case.unreachable_phone" if phones else "case.unreachable", unit=each, phones=phones)
            )
    if case.decided_at is None and (
        original := await duplicates.likely_original(context, case, besides=case.id)
    ):
        advice.append(t("case.maybe_same", number=original.number))
    return clip(lines(*advice), 400)


def _deciding(context: Context, case: Case) -> list[list[Button]]:
    def key(name: str, *more: object) -> Button:
        return press(context.t(f"case.button.{name}"), name, case.id, *more)

    no_rescue = [key("no_rescue")] if case.life_at_risk else []
    if deciding.awaits_approval(case, context.township):
        return [[key("approve", case.round), key("redirect"), key("reject")], [key("instruct"), *no_rescue]]
    if case.is_open:
        return [
            [key("redirect"), key("reject"), *no_rescue],
            [key("instruct"), *([key("assist")] if case.unit else [])],
        ]
    if case.status == Status.DONE:
        return [[key("close"), key("reopen")]]
    return []


async def _working(context: Context, case: Case, person: Person) -> list[list[Button]]:
    unit = token((person.unit if person.unit in case.assisting else case.unit) or "")
    progress, arrive, support = (
        press(context.t(f"order.button.{name}"), name, case.id) for name in ("progress", "arrive", "support")
    )
    wait = "resume" if case.hold else "hold"
    waiting = [] if case.life_at_risk else [press(context.t(f"case.button.{wait}"), wait, case.id)]

    def key(name: str, label: str = "") -> Button:
        return press(context.t(f"order.button.{label or name}"), name, case.id, unit)

    if case.status == Status.DONE and person.unit not in case.assisting:
        return [[press(context.t("order.button.undo"), "take_again", case.id)]]
    if case.status not in (Status.ASSIGNED, Status.ACCEPTED):
        return []
    if person.unit in case.assisting:
        log = await LogLine.of_cases(context.db, [case.id])
        joined = any(line.kind == "case.joined" and line.actor_id == person.id for line in log)
        return [[progress, support]] if joined else [[key("accept"), key("decline")]]
    if case.status == Status.ASSIGNED:
        return [[key("accept"), key("decline"), *waiting]]
    on_the_way = [] if case.arrived_at else [arrive]
    return [[key("finish"), progress], [*on_the_way, support], [*waiting, key("decline", "give_up")]]
