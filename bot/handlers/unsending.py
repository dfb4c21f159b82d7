"""What becomes of a message that its sender takes back."""

from bot.chat import News
from bot.flows.fields import Attachments, Place, Text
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
    """A choice or a number read out of the words stays: the next screen shows it, to be corrected."""
    sheet.draft.history.clear()
    words = said.text.strip()
    for field in sheet.form.fields:
        answer = sheet.answers.get(field.key)
        if isinstance(field, Attachments) and answer:
            answer = [each for each in answer if each != said.attachment_id]
        elif isinstance(field, Place) and answer:
            typed_there = answer.get("address") and answer["address"] in words
            if typed_there and "latitude" in answer:  # the pin was another message
                answer = {key: value for key, value in answer.items() if key != "address"}
            elif typed_there or said.pinned_at:
                answer = None
        elif isinstance(field, Text) and answer and words:
            answer = f"\n{answer}\n".replace(f"\n{words}\n", "\n").strip()
        else:
            continue
        if answer:
            sheet.answers[field.key] = answer
        else:
            del sheet.answers[field.key]
