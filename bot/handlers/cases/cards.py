"""The EOC's card and the unit's work order, singly and as digests."""

from bot.chat import Button, Message, clip, lines, press, rows, token
from bot.eoc import deciding, duplicates, staffing
from bot.eoc.rights import DESK
from bot.handlers.cases import describing
from bot.handlers.routes import view
from bot.handlers.scene import Scene
from storage.attachments import Attachment
from storage.bundles import Bundle
from storage.cases import Case, Status
from storage.log import LogLine
from storage.people import Person

DIGEST_SIZE = 24  # lines and buttons that fit every platform's largest message
NOTES = (
    *(
        "case.followed_up",
        "case.relocated",
        "case.progressed",
        "case.declined",
        "case.excused",
        "case.joined",
    ),
    *("case.reopened", "case.withdrawn", "case.risk_denied", "case.absorbed", "case.unsent"),
)
_DESCRIPTION = 500  # characters; the details have the rest
_BESIDE_A_PHOTO = 700  # a caption holds 1,024, and the place, reporter and time need theirs


@view("case", merges=DIGEST_SIZE, live=True)
async def card(scene: Scene, subjects: list[str], chat: str) -> Message:
    cases = await Case.among(scene.db, map(int, subjects))
    if len(cases) > 1:
        message = digest(scene, cases, "case.digest", "open")
        waiting = [[case.id, case.round] for case in cases if deciding.awaits_approval(case, scene.township)]
        if waiting:
            label = scene.t("case.button.approve_all", count=len(waiting))
            message.buttons.insert(0, [press(label, "approve_all", (await Bundle.of(scene.db, waiting)).id)])
        return message
    (case,) = cases
    return await _sheet(
        scene, case, describing.title(scene, case), await _advice(scene, case), _deciding(scene, case)
    )


@view("order", merges=DIGEST_SIZE, live=True)
async def work_order(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    cases, person = await Case.among(scene.db, map(int, subjects)), await Person.at(scene.db, chat)
    if not person:
        return None
    if len(cases) > 1:
        return digest(scene, cases, "order.digest", "order")
    (case,), t = cases, scene.t
    title = describing.title(scene, case)
    if person.unit not in case.units and not DESK(person, scene.township):
        text = t("order.no_longer_yours", state=describing.state(scene, case))
        return Message(title=title, text=text, drill=case.drill)
    title = t("order.assist_title" if person.unit in case.assisting else "order.title", case=title)
    return await _sheet(scene, case, title, "", await _working(scene, case, person))


def digest(scene: Scene, cases: list[Case], title: str, action: str) -> Message:
    t, rescue = scene.t, any(case.life_at_risk and case.is_open for case in cases)
    entries = []
    for case in cases:
        unit = deciding.suggestion(case, scene.township) if case.status == Status.PENDING else None
        state = t("case.line.suggested", unit=unit) if unit else describing.state(scene, case)
        people = (
            t("field.people.card", answer=t("field.people.shown", number=case.people)) if case.people else ""
        )
        mark = t("chat.drill") if case.drill and not all(each.drill for each in cases) else ""
        entries.append(
            lines(mark + describing.one_line(scene, case, 40), f"　{people} {state}".replace("　 ", "　"))
        )
    return Message(
        title=t(f"{title}_rescue" if rescue else title, count=len(cases)),
        text=lines(*entries),
        buttons=number_buttons(cases, action),
        urgent=rescue,
        drill=all(case.drill for case in cases),
    )


def number_buttons(cases: list[Case], action: str = "open") -> list[list[Button]]:
    return rows([press(case.number, action, case.id) for case in cases], 3)


async def _sheet(scene: Scene, case: Case, title: str, advice: str, buttons: list[list[Button]]) -> Message:
    family = await case.family(scene.db)
    attached = await Attachment.of_cases(scene.db, family)
    notes = [line for line in await LogLine.of_cases(scene.db, family) if line.kind in NOTES][-3:]
    photos = describing.photo_paths(attached)
    extras = describing.map_search(scene, case)
    if any(item.state == "stored" for item in attached):
        extras.append(press(scene.t("case.button.photos"), "photos", case.id))
    extras.append(press(scene.t("case.button.details"), "details", case.id))
    standing = lines(await describing.progress(scene, case), advice)
    recent = lines(*(describing.log_line(scene, line, 80) for line in notes))
    room = _BESIDE_A_PHOTO - len(standing) - len(recent) if photos else _DESCRIPTION
    report = await describing.report(scene, case, max(100, min(room, _DESCRIPTION)))
    parts = [lines(report, describing.attachment_line(scene, attached)), standing, recent]
    return Message(
        title=title,
        text="\n\n".join(filter(None, parts)),
        buttons=[*buttons, extras],
        photos=photos if len(photos) <= 4 else [*photos[:2], *photos[-2:]],
        urgent=case.life_at_risk and case.is_open,
        drill=case.drill,
    )


async def _advice(scene: Scene, case: Case) -> str:
    if case.status not in (Status.PENDING, Status.ASSIGNED):
        return ""
    t, unit = scene.t, deciding.suggestion(case, scene.township)
    advice = []
    if case.status == Status.PENDING:
        advice.append(t("case.line.suggested", unit=unit) if unit else t("case.needs_another_unit"))
    elif case.decided_at is None:
        advice.append(t("case.sent_ahead"))
    for each in filter(None, [unit, *case.assisting]):
        people = await Person.in_units(scene.db, [each])
        if not await staffing.reachable(scene, people):
            phones = t.join([describing.person(person) for person in people if person.phone][:3])
            advice.append(
                t("case.unreachable_phone" if phones else "case.unreachable", unit=each, phones=phones)
            )
    if case.decided_at is None and (
        original := await duplicates.likely_original(scene, case, besides=case.id)
    ):
        advice.append(t("case.maybe_same", number=original.number))
    return clip(lines(*advice), 400)


def _deciding(scene: Scene, case: Case) -> list[list[Button]]:
    def key(name: str, *more: object) -> Button:
        return press(scene.t(f"case.button.{name}"), name, case.id, *more)

    if deciding.awaits_approval(case, scene.township):
        return [[key("approve", case.round), key("redirect"), key("reject")], [key("instruct")]]
    if case.is_open:
        return [[key("redirect"), key("reject")], [key("instruct"), *([key("assist")] if case.unit else [])]]
    if case.status == Status.DONE:
        return [[key("close"), key("reopen")]]
    return []


async def _working(scene: Scene, case: Case, person: Person) -> list[list[Button]]:
    unit = token((person.unit if person.unit in case.assisting else case.unit) or "")
    progress = press(scene.t("order.button.progress"), "progress", case.id)

    def key(name: str, label: str = "") -> Button:
        return press(scene.t(f"order.button.{label or name}"), name, case.id, unit)

    if case.status not in (Status.ASSIGNED, Status.ACCEPTED):
        return []
    if person.unit in case.assisting:
        log = await LogLine.of_cases(scene.db, [case.id])
        joined = any(line.kind == "case.joined" and line.actor_id == person.id for line in log)
        return [[progress]] if joined else [[key("accept"), key("decline")]]
    if case.status == Status.ASSIGNED:
        return [[key("accept"), key("decline")]]
    return [[key("finish"), progress], [key("decline", "give_up")]]
