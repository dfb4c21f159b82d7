"""The words that cards, work orders and lists share."""

from urllib.parse import quote

from bot.chat import Button, clip, lines, shortened
from bot.eoc import journal
from bot.eoc.cases import lateness, wording
from bot.flows.forms.intake import details_of
from bot.handlers.core.context import Context
from storage.attachments import Attachment
from storage.cases import MAP, Case, Status, Urgency, map_link
from storage.categories import Category
from storage.log import LogLine
from storage.people import Person


def kind(context: Context, case: Case) -> str:
    name = context.t(f"category.{case.category}")
    hidden_rescue = case.life_at_risk and case.category != Category.TRAPPED
    return context.t("case.with_life_at_risk", category=name) if hidden_rescue else name


def icon(context: Context, case: Case) -> str:
    return context.t(f"category_icon.{Category.TRAPPED if case.life_at_risk else case.category}")


def awaits_rescuers(case: Case) -> bool:
    return lateness.is_unanswered_rescue(case, "take")


def card_title(context: Context, case: Case) -> str:
    """A rescue's card and work order are alarms, and look it, until a crew takes it."""
    if awaits_rescuers(case):
        return f"{context.t('case.alarm')} {case.number} {kind(context, case)}"
    return title(context, case)


def title(context: Context, case: Case) -> str:
    return f"{icon(context, case)} {case.number} {kind(context, case)}"


def place(context: Context, case: Case, most: int = 100) -> str:
    village = "" if not case.village or case.village in (case.address or case.near_address) else case.village
    outside = context.t("flow.outside", town=context.township.area.town) if case.outside else ""
    near = context.t("case.near", address=case.near_address) if case.near_address else ""
    address = clip(" ".join(case.address.split()) or near, most) + (
        context.t("case.presumed") if case.presumed else ""
    )
    if village and any(name in case.address for name in context.township.area.village_names):
        return context.t("case.places_differ", address=address, village=village)
    unknown = "" if case.has_place else context.t("case.no_place")
    return " ".join(filter(None, [village, address, outside, unknown]))


def map_search(context: Context, case: Case) -> list[Button]:
    """Without a position the link is long and unreadable, so it goes behind a button."""
    if case.latitude is not None or not case.address:
        return []
    query = (
        case.address if context.township.area.town in case.address else context.township.name + case.address
    )
    return [Button(label=context.t("case.button.map"), url=MAP + quote(query[:60]))]


def how_bad(context: Context, case: Case) -> list[str]:
    """Each detail in its short wording from locales, or else as its label and answer."""
    filled = details_of(case, context.township, context.now)
    is_past = not case.is_open or case.accounted_for
    return [
        filled.word(filled.form[key], f"card.{answer}".lower())
        or (is_past and filled.word(filled.form[key], "card_ended", answer=filled.shown(key)))
        or filled.word(filled.form[key], "card", answer=filled.shown(key))
        or context.t("flow.line", label=filled.label(filled.form[key]), answer=filled.shown(key))
        for key, answer in filled.answers.items()
    ]


def state(context: Context, case: Case) -> str:
    """A few words on how things stand."""
    steps = lateness.late_steps(case, context.township, context.now)
    late = context.t("case.late") if set(steps) - set(lateness.ASKED_DAILY) else ""
    return late + wording.state(context.township, case, context.now)


def hold(context: Context, case: Case) -> str:
    return wording.hold(context.township, case, context.now)


def one_line(context: Context, case: Case, most: int = 30) -> str:
    words = clip(" ".join(case.description.split()), most)
    return "｜".join(filter(None, [title(context, case), place(context, case, 24), words]))


def person(who: Person) -> str:
    return " ".join(filter(None, [who.name, who.title, who.phone]))


async def reporter(context: Context, case: Case) -> str:
    staff = await Person.get(context.db, case.reporter_id)
    caller = " ".join(filter(None, [case.caller, case.caller_phone]))
    if not case.source:
        return context.t.join(list(filter(None, [caller, person(staff)])))
    source = context.t(f"field.source.options.{case.source}")
    return context.t(
        "case.relayed",
        caller=caller,
        source=source,
        staff=person(staff) if not case.caller_phone else staff.name,
    ).strip()


async def report(context: Context, case: Case, most: int) -> str:
    """What, where, how bad, who and when."""
    t, time = context.t, context.time(case.reported_at)
    if case.is_open and (context.now - case.reported_at).total_seconds() >= 120:
        # A card is not redrawn every minute, so its age says when it was counted.
        time = t("case.aged", time=time, now=context.time(context.now), age=context.since(case.reported_at))
    bad = how_bad(context, case)
    return lines(
        t("case.incomplete") if case.incomplete and case.is_open else "",
        t("case.line.place", place=place(context, case)),
        t("case.line.pin_near", address=case.near_address) if case.address and case.near_address else "",
        t("case.approximate") if case.position_source == "approximate" else "",
        map_link(case.latitude, case.longitude),
        t("case.line.how_bad", details=t.join(bad)) if bad else "",
        t("case.line.description", words=shortened(case.description, most)) if case.description else "",
        t("case.line.reporter", who=await reporter(context, case)),
        t("case.line.time", time=time),
    )


async def progress(context: Context, case: Case) -> str:
    """Who has it, and what was decided or done."""
    t = context.t
    decider, taker = [await Person.find(context.db, each) for each in (case.decider_id, case.taker_id)]
    original = await Case.find(context.db, case.merged_into)
    used = [
        t(f"case.used.{name}", number=number)
        for name in ("crew_size", "vehicles")
        if (number := getattr(case, name)) is not None and case.done_at
    ]
    outcome = "case.line.reason" if case.status == Status.REJECTED else "case.line.outcome"
    return lines(
        t("case.line.state", state=state(context, case)) + (f" {original.number}" if original else ""),
        t("case.line.urgency", urgency=t(f"urgency_mark.{case.urgency}"))
        if case.is_open and case.urgency != Urgency.URGENT
        else "",
        t("case.line.remaining", count=case.remaining) if case.is_open and case.accounted_for else "",
        t("case.line.assisting", units=t.join(case.assisting)) if case.assisting else "",
        t("case.line.passed_to", body=case.passed_to) if case.passed_to else "",
        t("case.line.emic", number=case.emic_number) if case.emic_number else "",
        t("emic.case_status", status=status) if (status := case.answers.get("emic_status")) else "",
        t("case.line.decided", name=decider.name, time=context.time(case.decided_at))
        if decider and case.decided_at
        else "",
        t("case.line.taken", who=person(taker), time=context.time(case.taken_at))
        if taker and case.taken_at
        else "",
        t("case.line.arrived", time=context.time(case.arrived_at)) if case.arrived_at else "",
        t("case.line.support") if case.support_asked_at and case.is_open else "",
        t("case.line.instruction", words=clip(case.instruction, 200)) if case.instruction else "",
        t(outcome, words=clip(case.outcome, 200)) if case.outcome else "",
        t("case.line.used", used=t.join(used)) if used else "",
    )


def log_line(context: Context, line: LogLine, most: int = 120) -> str:
    told = " ".join(filter(None, [context.time(line.at), line.actor, journal.tell(line, context.t)]))
    words = shortened(
        " ｜ ".join(" ".join(row.split()) for row in line.words.splitlines() if row.strip()), most
    )
    return context.t("flow.line", label=told, answer=words) if words else told


def photo_paths(found: list[Attachment]) -> list[str]:
    return [f"photos/{item.file}" for item in found if item.kind == "photo" and item.state == "stored"]


def attachment_line(context: Context, found: list[Attachment]) -> str:
    counts: dict[str, int] = {}
    for item in found:
        key = item.kind if item.state == "stored" else item.state
        counts[key] = counts.get(key, 0) + 1
    parts = [context.t(f"case.attached.{key}", count=count) for key, count in counts.items()]
    return context.t("case.line.attached", attached=context.t.join(parts)) if parts else ""
