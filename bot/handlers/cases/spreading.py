"""Who hears of each thing that happens to a case."""

from datetime import timedelta

from bot.chat import Card, Message, lines, press
from bot.eoc import staffing
from bot.handlers.attachments import refresh_case
from bot.handlers.cases import describing
from bot.handlers.cases.cards import DIGEST_SIZE, number_buttons
from bot.handlers.routes import after, deadline, view
from bot.handlers.scene import Scene
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

_ANSWERS_GATHER = timedelta(seconds=15)


def urgency(case: Case) -> Priority:
    return Priority.RESCUE if case.life_at_risk and case.is_open else Priority.CARD


async def case_of(scene: Scene, line: LogLine) -> Case:
    return await Case.get(scene.db, line.case_id or 0)


async def crews(scene: Scene, case: Case, units: list[str], besides: int | None = None) -> list[Person]:
    """A rescue goes to the whole unit, on duty or not. Whoever took the case always hears of it."""
    people = [p for unit in units for p in await staffing.crew(scene, unit, everyone=case.life_at_risk)]
    taker = await Person.find(scene.db, case.taker_id)
    people += [taker] if taker and taker.unit in units and not taker.removed else []
    return [person for person in people if person.id != besides]


@after("case.*")
async def keep_cards_current(scene: Scene, line: LogLine) -> None:
    raised_before = line.kind == "case.overdue" and line.facts["stage"] > 0
    if line.kind != "case.reported" and not raised_before:
        await refresh_case(scene, await case_of(scene, line))


@after("case.reported", "case.escalated", "case.declined", "case.unmerged", "case.reopened")
async def post_card(scene: Scene, line: LogLine) -> None:
    case = await case_of(scene, line)
    if line.kind in ("case.unmerged", "case.reopened") and case.status != Status.PENDING:
        return
    await scene.announce(Card("case", case.id), urgency(case))
    if case.life_at_risk:
        await scene.tell(await staffing.commanders(scene), Card("case", case.id), Priority.RESCUE)


@after("case.dispatched", "case.approved", "case.approved_by_order", "case.redirected", "case.assisted")
@after("case.reopened", "case.unmerged")
async def send_orders(scene: Scene, line: LogLine) -> None:
    case = await case_of(scene, line)
    if case.status == Status.ASSIGNED or line.kind == "case.assisted":
        units = line.facts.get("added") or ([line.facts["unit"]] if "unit" in line.facts else case.units)
        await scene.tell(await crews(scene, case, units), Card("order", case.id), urgency(case))


@after("case.redirected", "case.rejected", "case.relieved", "case.declined", "case.merged")
async def stand_down(scene: Scene, line: LogLine) -> None:
    people = await Person.in_units(scene.db, line.facts["relieved"])
    await scene.tell([p for p in people if p.id != line.actor_id], Card("case_news", line.id), Priority.CARD)


@after("case.followed_up", "case.relocated", "case.withdrawn", "case.risk_denied", "case.amended")
async def pass_on_news(scene: Scene, line: LogLine) -> None:
    """An edited card rings no phone, so new words get a message of their own."""
    if line.kind != "case.amended" or line.words:
        await _spread(scene, line)
    elif line.facts["answered"] and not await Deadline.of(scene.db, "amended", line.case_id or 0):
        await Deadline.arm(scene.db, "amended", line.case_id or 0, scene.now + _ANSWERS_GATHER)


@deadline("amended")
async def pass_on_answers(scene: Scene, due: Deadline) -> None:
    """How many, where and how badly hurt come a press at a time, and go on as one message."""
    log = await LogLine.of_cases(scene.db, [int(due.subject)])
    await _spread(scene, [line for line in log if line.kind == "case.amended"][-1])


async def _spread(scene: Scene, line: LogLine) -> None:
    case, news = await case_of(scene, line), Card("case_news", line.id)
    await scene.announce(news, urgency(case))
    if case.is_open:
        await scene.tell(await crews(scene, case, case.units, line.actor_id), news, urgency(case))


@after("case.instructed", "case.absorbed")
async def tell_crews(scene: Scene, line: LogLine) -> None:
    case = await case_of(scene, line)
    await scene.tell(
        await crews(scene, case, case.units, line.actor_id), Card("case_news", line.id), urgency(case)
    )


@after("case.excused", "case.progressed", "case.finished")
async def tell_eoc_of_rescue(scene: Scene, line: LogLine) -> None:
    case = await case_of(scene, line)
    if case.life_at_risk or (line.kind == "case.excused" and line.facts["unit"] in case.assisting):
        await scene.announce(Card("case_news", line.id), Priority.CARD)


@after("case.finished")
async def ask_for_review(scene: Scene, line: LogLine) -> None:
    officers = [person for person in await staffing.duty_officers(scene) if person.id != line.actor_id]
    await scene.tell(officers, Card("case", line.case_id or 0), Priority.NOTE)


@after("case.accepted", "case.finished", "case.rejected", "case.merged", "case.reopened")
async def tell_reporters(scene: Scene, line: LogLine) -> None:
    case = await case_of(scene, line)
    people = await Person.among(scene.db, await case.reporter_ids(scene.db))
    outcome = line.kind in ("case.finished", "case.rejected")
    priority = Priority.CARD if outcome else Priority.NOTE
    await scene.tell([p for p in people if p.id != line.actor_id], Card("outcome", case.id), priority)


@view("case_news", merges=DIGEST_SIZE // 2, gathers=True)
async def case_news(scene: Scene, subjects: list[str], chat: str) -> Message:
    log = await LogLine.among(scene.db, map(int, subjects))
    cases = {case.id: case for case in await Case.among(scene.db, [line.case_id or 0 for line in log])}
    parts = []
    for line in log:
        case = cases[line.case_id or 0]
        moved = line.kind == "case.relocated"
        parts.append(
            lines(
                f"{describing.title(scene, case)}｜{describing.place(scene, case, 60 if moved else 24)}",
                describing.log_line(scene, line, 1500 // len(log)),
                describing.map_link(case) if moved else "",
                scene.t.join(describing.how_bad(scene, case)) if line.kind == "case.amended" else "",
                scene.t("order.stand_down", units=scene.t.join(relieved))
                if (relieved := line.facts.get("relieved"))
                else "",
            )
        )
    return Message(
        title=scene.t("case.news"),
        text="\n\n".join(parts),
        buttons=number_buttons(list(cases.values())),
        urgent=any(case.life_at_risk and case.is_open for case in cases.values()),
        drill=all(case.drill for case in cases.values()),
    )


@view("outcome")
async def outcome(scene: Scene, subjects: list[str], chat: str) -> Message:
    """A case as its reporter sees it. After a merge, they also hear of it by the number that they know."""
    t, case = scene.t, await Case.get(scene.db, int(subjects[0]))
    original, person = await Case.find(scene.db, case.merged_into), await Person.at(scene.db, chat)
    theirs = [
        each.number for each in await case.duplicates(scene.db) if person and each.reporter_id == person.id
    ]
    after_photos = [item for item in await Attachment.of_cases(scene.db, [case.id]) if item.stage == "after"]
    text = lines(
        describing.one_line(scene, case, 100).partition("｜")[2],
        t("outcome.yours_was", numbers=t.join(theirs)) if theirs else "",
        t(f"outcome.{case.status}", unit=case.unit, number=original and original.number),
        t("case.line.reason" if case.status == Status.REJECTED else "case.line.outcome", words=case.outcome)
        if case.outcome
        else "",
    )
    return Message(
        title=describing.title(scene, case),
        text=text,
        buttons=[[press(t("case.button.follow_up"), "follow_up", case.id)]],
        photos=describing.photo_paths(after_photos)[:4] if case.done_at else [],
        drill=case.drill,
    )
