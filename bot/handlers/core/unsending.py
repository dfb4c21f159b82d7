"""What becomes of a message that its sender takes back."""

from bot.chat import ChatEvent
from bot.flows.fields import Attachments, Place, Text
from bot.flows.session import FormSession
from bot.handlers.core import attachments, forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_chat_event
from storage.cases import Case
from storage.drafts import Draft, Said


@on_chat_event("unsent")
async def unsent(turn: Turn, happening: ChatEvent) -> None:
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
        _erase(FormSession(forms.FORM_HOOKS[draft.form].form, draft, turn.township, turn.now), said)
        await attachments.erase(turn, said.attachment_id)
        await draft.save(turn.db)


def _erase(session: FormSession, said: Said) -> None:
    """A choice or a number read out of the words stays: the next screen shows it, to be corrected."""
    session.draft.history.clear()
    words = said.text.strip()
    for field in session.form.fields:
        answer = session.answers.get(field.key)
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
            session.answers[field.key] = answer
        else:
            del session.answers[field.key]
