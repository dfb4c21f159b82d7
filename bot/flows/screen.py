"""The one message that answers each input: what is known so far, the next question, and the ways on."""

from bot.chat import Button, Message, clip, lines, press, rows, token
from bot.flows.choices import Choice
from bot.flows.fields import Attachments, Place
from bot.flows.form import Field
from bot.flows.session import PAGE, FormSession

_LONGEST_LINE = 300


def screen(session: FormSession, remark: str = "", page: int = 0) -> Message:
    t, asking = session.township.t, session.asking
    question = question_for(session, asking) if asking else t("flow.review")
    answering = answer_rows(session, asking, page) if asking else []
    sending = [] if session.missing else [[move_button(session, t("flow.send"), "send")]]
    buttons = [*sending, *answering] if session.life_at_risk else [*answering, *sending]
    buttons += filter(None, [_guess_row(session)])
    steering, hint = _steering_row(session), ""
    if steering or any(button.data for row in buttons for button in row):
        buttons.append([*steering, move_button(session, t("flow.cancel"), "cancel")])
    else:
        hint = t("flow.type_to_cancel")  # a lone 取消 would look like the way on
    if asking and not session.missing and not session.draft.focus:
        hint = t("flow.enough")
    return _message(session, remark, lines(question, hint), buttons)


def corrections(session: FormSession) -> Message:
    t = session.township.t
    fields = [
        move_button(session, session.label(each), "correct", each.key)
        for each in session.fields
        if not each.fixed
    ]
    last = [move_button(session, t("flow.return"), "resume")]
    last += [] if session.missing else [move_button(session, t("flow.send"), "send")]
    return _message(session, "", t("flow.which_to_correct"), [*rows(fields, 2), last, _rarer_moves(session)])


def _rarer_moves(session: FormSession) -> list[Button]:
    t, draft = session.township.t, session.draft
    back = [move_button(session, t("flow.back"), "back", draft.step)] if draft.history else []
    return [*back, move_button(session, t("flow.cancel"), "cancel")]


def _message(session: FormSession, remark: str, question: str, buttons: list[list[Button]]) -> Message:
    alarm = session.township.t("flow.call_119") if session.life_at_risk and session.form.understand else ""
    summary = lines(*(clip(line, _LONGEST_LINE) for line in session.summary()))
    return Message(
        title=" ".join(filter(None, [session.title, session.draft.heading])),
        text="\n\n".join(filter(None, [lines(alarm, remark), summary, question])),
        buttons=buttons,
        urgent=session.life_at_risk,
    )


def question_for(session: FormSession, field: Field) -> str:
    t = session.township.t
    many = t("flow.choose_many") if isinstance(field, Choice) and field.many else ""
    return lines(
        t("flow.question", ask=session.word(field, "ask") or t(field.prompt, label=session.label(field))),
        many,
    )


def answer_rows(session: FormSession, field: Field, page: int) -> list[list[Button]]:
    t, answered = session.township.t, field.key in session.answers
    buttons = _option_rows(session, field, page)
    if isinstance(field, Place):
        buttons.append([Button(label=t("flow.send_location"), asks="location")])
    if isinstance(field, Attachments):
        buttons.append(
            [Button(label=t("flow.camera"), asks="camera"), Button(label=t("flow.album"), asks="album")]
        )
    if answered and isinstance(field, Choice) and field.many:
        buttons.append([move_button(session, t("flow.chosen_all"), "skip", field.key)])
    elif answered and not field.required:
        buttons.append([move_button(session, t("flow.clear"), "clear", field.key)])
    elif not answered and not field.required:
        buttons.append([move_button(session, t("flow.skip"), "skip", field.key)])
    return buttons


def _option_rows(session: FormSession, field: Field, page: int) -> list[list[Button]]:
    options = list(field.options(session).items())
    first = field.first_page
    start, end = (first + (page - 1) * PAGE, first + page * PAGE) if page else (0, first)
    shown = [_option(session, field, option, label) for option, label in options[start:end]]
    widest = max((len(label.encode()) for _, label in options[start:end]), default=0)
    buttons = rows(shown, 1 if widest > 27 else 2 if widest > 12 or len(shown) == 4 else 3)
    t = session.township.t
    paging = [move_button(session, t("flow.previous"), "page", page - 1)] if page else []
    if end < len(options):
        paging.append(move_button(session, session.word(field, "more") or t("flow.more"), "page", page + 1))
    return [*buttons, paging] if paging else buttons


def _option(session: FormSession, field: Field, option: str, label: str) -> Button:
    many = isinstance(field, Choice) and field.many
    if many and field.chosen(option, session)[0] in session.answers.get(field.key, []):
        return move_button(session, f"☑ {label}", "unchoose", field.key, token(option))
    return move_button(session, label, "choose", field.key, token(option))


def _guess_row(session: FormSession) -> list[Button]:
    """What was read out of a sentence is one press from being put right."""
    guesses = [
        each for each in session.fields if each.key in session.draft.guessed and each.key in session.answers
    ]
    guesses.sort(key=lambda each: not session.word(each, "deny"))
    return [
        move_button(session, denial, "choose", each.key, "no" if session.answers[each.key] else "yes")
        if (denial := session.word(each, "deny"))
        else move_button(
            session, session.township.t("flow.correct_one", label=session.label(each)), "correct", each.key
        )
        for each in guesses[:3]
        if not session.draft.focus
    ]


def _steering_row(session: FormSession) -> list[Button]:
    t, draft = session.township.t, session.draft
    row = [move_button(session, t("flow.back"), "back", draft.step)] if draft.history or draft.focus else []
    if session.values and not draft.focus:
        row.append(move_button(session, t("flow.correct"), "fields"))
    return row


def move_button(session: FormSession, label: str, move: str, *arguments: object) -> Button:
    return press(label, "f", session.draft.id, move, *arguments)
