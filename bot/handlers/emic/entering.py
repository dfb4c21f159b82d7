"""/emic: the cases that EMIC lacks, each ready to copy into its page, and the number that it then gives."""

from bot.chat import Message, lines, press, rows, shortened
from bot.eoc.cases import lookup, referring
from bot.eoc.emic import entering
from bot.eoc.rights import DESK
from bot.flows.forms.emic import EMIC_NUMBER
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command
from bot.handlers.emic import waiting
from storage import emic
from storage.cases import Case

_ON_A_PAGE = 12


@command("emic", DESK, section="cases")
async def start(turn: Turn) -> None:
    await turn.reply(await _listing(turn, 0))


@button("emic_page", DESK)
async def turn_the_page(turn: Turn, skip: int) -> None:
    await turn.go_private()
    await turn.redraw(await _listing(turn, skip))


@button("emic_waiting", DESK)
async def show_waiting(turn: Turn) -> None:
    await turn.reply(waiting.CARD)


@button("emic_entry", DESK)
async def show_entry(turn: Turn, case_id: int) -> None:
    await turn.go_private()
    t, case = turn.t, await Case.get(turn.db, case_id)
    fields = await entering.in_emic_terms(turn, case)
    entries = [
        t("flow.line", label=t(f"emic.field.{name}"), answer=shortened(str(value), 1500))
        for name, value in fields.items()
        if value and name != "number"
    ]
    note = press(t("emic.button.note_number"), "emic_number", case.id)
    title = t("emic.entry_title", number=case.number)
    await turn.reply(Message(title=title, text=lines(*entries), buttons=[[note]], drill=case.drill))


@button("emic_number", DESK)
async def ask_for_the_number(turn: Turn, case_id: int) -> None:
    await forms.begin(turn, EMIC_NUMBER, subject=case_id, heading=(await Case.get(turn.db, case_id)).number)


@forms.submitted(EMIC_NUMBER, DESK)
async def note_the_number(turn: Turn, session: FormSession) -> None:
    case = await lookup.survivor(turn, await Case.get(turn.db, int(session.draft.subject)))
    await referring.note_emic_number(turn, turn.person, case, session.answers["number"])
    message = await _listing(turn, 0)
    message.text = lines(turn.t("emic.noted", number=case.number), message.text)
    await turn.reply(message)


async def _listing(turn: Turn, skip: int) -> Message:
    t, case_ids = turn.t, await entering.not_entered(turn)
    shown = ListPage(case_ids, skip // _ON_A_PAGE, _ON_A_PAGE)
    cases = [await Case.get(turn.db, case_id) for case_id in shown.items]
    buttons = rows([press(case.number, "emic_entry", case.id) for case in cases], 3)
    buttons += rows(shown.buttons(t, lambda label, to: press(label, "emic_page", to * _ON_A_PAGE)), 2)
    if offered := await emic.routine_waiting(turn.db):
        buttons.append([press(t("emic.waiting", count=len(offered)), "emic_waiting")])
    return Message(
        title=t("emic.to_enter", count=len(case_ids)) if cases else t("emic.all_entered"),
        text=lines(*(case_text.one_line(turn, case) for case in cases), t("emic.how") if cases else ""),
        buttons=buttons,
        drill=False,
    )
