"""What becomes of a message that its sender takes back."""

from bot.chat import News
from bot.flows.fields import Attachments, Place
from bot.flows.sheet import Sheet
from bot.handlers import attachments, forms
from bot.handlers.routes import news
from bot.handlers.scene import Turn
from storage.cases import Case
from storage.drafts import Draft, Said


@news("unsent")
async def unsent(turn: Turn, happening: News) -> None:
    """Taken back before 送出, it is erased. After, it is part of an official record, which notes it."""
    draft = await Draft.holding(turn.db, turn.update.sender or "", "message_id", happening.detail)
    if not draft:
        return
    if draft.case_id:
        await turn.log(
            "case.unsent", turn.person if turn.person.id else None, await Case.get(turn.db, draft.case_id)
        )
    elif draft.state != "submitted":
        said = next(each for each in draft.said if each.message_id == happening.detail)
        draft.said.remove(said)
        _erase(Sheet(forms.FILINGS[draft.form].form, draft, turn.township, turn.now), said)
        await attachments.erase(turn, said.attachment_id)
        await draft.save(turn.db)


def _erase(sheet: Sheet, said: Said) -> None:
    sheet.draft.history.clear()
    for field in sheet.form.fields:
        answer = sheet.answers.get(field.key)
        if isinstance(field, Attachments) and answer:
            answer = [each for each in answer if each != said.attachment_id]
        elif isinstance(field, Place) and answer:
            typed_there = said.text and answer.get("address") and answer["address"] in said.text
            answer = None if said.pin or typed_there else answer
        elif isinstance(answer, str) and said.text.strip() in answer and said.text.strip():
            answer = answer.replace(said.text.strip(), "").replace("\n\n", "\n").strip()
        else:
            continue
        if answer:
            sheet.answers[field.key] = answer
        else:
            del sheet.answers[field.key]
