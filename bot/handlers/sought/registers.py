"""/seek, and the registers of people sought and of those who ask after them."""

from bot.chat import Button, Message, lines, press, rows
from bot.eoc.rights import DESK, STAFF
from bot.eoc.sought import seeking
from bot.flows.form import Answers, Filled
from bot.flows.forms.sought import ENQUIRY, SOUGHT
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, status_part
from bot.handlers.registers import showing, writing
from bot.handlers.registers.nesting import about_entries
from bot.handlers.registers.register import Register, readable
from bot.handlers.registers.subjects import Subject
from bot.handlers.sought import text
from bot.problem import NotACommand, Problem
from bot.reading.reports.enquiries import beyond_being_sought, read_enquiry
from storage.drafts import Draft
from storage.entries import Entry

_PAGE, _OFFERED = 8, 3


@command("seek", STAFF)
async def seek(turn: Turn, words: str = "") -> None:
    """It is in no menu: 傷亡災損 lists its register. Words that tell of danger are a report instead."""
    if not words:
        await turn.reply(await _still_sought(turn, 0))
        return
    reading = turn.read(words)
    answers = read_enquiry(words, reading.address, reading.phone)
    more = beyond_being_sought(answers.get("note", ""))
    if reading.danger and any(turn.read(each).danger for each in (more, answers.get("name", "")) if each):
        raise NotACommand("sought.is_a_report")
    for key in answers.keys() & {"address", "note"}:  # refuses what is too long
        SOUGHT[key].parse(answers[key], Filled(SOUGHT, answers, turn.township, turn.now))
    await writing.begin(turn, PEOPLE_SOUGHT, answers=answers)


@button("still_sought", STAFF)
async def turn_page(turn: Turn, page: int) -> None:
    await turn.go_private()
    await turn.redraw(await _still_sought(turn, page))


async def _still_sought(turn: Turn, page: int) -> Message:
    t, waiting = turn.t, [each for each in await seeking.current(turn) if each.is_open]
    shown = ListPage(sorted(waiting, key=lambda each: not each.suggested), page, _PAGE)
    people = [press(f"#{p.entry.serial} {p.name}"[:20], "entry", p.entry.id) for p in shown.items]
    layout = [
        [
            press(t("register.add"), "entry_add", SOUGHT.name, ""),
            press(t("sought.all"), "entries", SOUGHT.name, "", 0),
        ],
        *rows(people, 2),
        shown.buttons(t, lambda label, to: press(label, "still_sought", to)),
    ]
    listed = (f"{text.who(turn, each.entry)}｜{text.state(turn, each)}" for each in shown.items)
    return Message(
        title=t("sought.waiting", count=len(waiting)),
        text=lines(*listed, t("sought.how")),
        buttons=[row for row in layout if row],
    )


@status_part(STAFF)
async def how_many(context: Context) -> str:
    waiting = sum(each.status == "sought" for each in await seeking.current(context))
    return context.t("sought.waiting", count=waiting) if waiting else ""


async def _offer_to_join(turn: Turn, session: FormSession, message: Message) -> None:
    begun, t = session.draft.subject.partition(":")[0], turn.t
    if begun.isdecimal() or session.answers.get("namesake"):
        return
    if not (found := await seeking.already_sought(turn, session.answers, begun == "drill")):
        return
    same, shown = seeking.the_same(found), [entry for entry, _ in found[:_OFFERED]]
    warnings = [t("sought.already", who=text.who(turn, entry)) for entry in shown]
    buttons = [
        press(t("sought.same_as", serial=e.serial), "sought_join", session.draft.id, e.id) for e in shown
    ]
    if same:
        warnings.append(t("sought.will_join", serial=same.serial))
        buttons.append(press(t("sought.other"), "sought_join", session.draft.id, 0))
    message.text = "\n\n".join([lines(*warnings), message.text])
    message.buttons = [*rows(buttons, 2), *message.buttons]


@button("sought_join", STAFF)
async def join(turn: Turn, draft_id: int, entry_id: int) -> None:
    """With no entry, the enquiry is about a namesake."""
    draft = await Draft.get(turn.db, draft_id)
    if (draft.owner, draft.form) != (turn.update.sender, SOUGHT.name):
        raise Problem("flow.not_yours")
    if not draft.is_open:
        raise Problem(f"flow.already_{draft.state}")
    session = forms.open_session(turn, draft)
    if entry_id:
        await forms.end(turn, draft, "submitted")
        await turn.reply(await _joined(turn, entry_id, session.values))
    else:
        session.answers["namesake"] = True
        await forms.show(turn, session)


async def _join_if_known(turn: Turn, subject: Subject, answers: Answers) -> Message | None:
    known = (
        None
        if answers.get("namesake")
        else seeking.the_same(await seeking.already_sought(turn, answers, subject.drill))
    )
    return await _joined(turn, known.id, answers) if known else None


async def _joined(turn: Turn, entry_id: int, answers: Answers) -> Message:
    entry = await seeking.ask_again(turn, turn.person, entry_id, answers)
    remark = turn.t("sought.joined", count=len(await seeking.enquirers(turn, entry)))
    return await showing.entry_message(turn, *await readable(turn, entry.id), remark)


async def _state(context: Context, entry: Entry) -> str:
    return text.state(context, await seeking.one(context, entry.id))


async def _actions(turn: Turn, entry: Entry) -> list[Button]:
    t, person = turn.t, await seeking.one(turn, entry.id)
    buttons = [press(t("sought.progress"), "sought", entry.id)] if DESK(turn.person, turn.township) else []
    buttons.append(press(t("form.enquiry.title"), "entries", ENQUIRY.name, entry.id, 0))
    return buttons + (
        [press(t("sought.found_otherwise"), "entry_correct", entry.id, "found")] if person.is_open else []
    )


PEOPLE_SOUGHT = writing.declare(
    Register(
        SOUGHT,
        headline=("name", "age", "address"),
        hub="casualties",
        outlasts=True,
        annotate=_offer_to_join,
        joins=_join_if_known,
        state=_state,
        actions=_actions,
    )
)
writing.declare(
    Register(ENQUIRY, headline=("caller", "phone"), about=about_entries("sought", (SOUGHT.name,)))
)
