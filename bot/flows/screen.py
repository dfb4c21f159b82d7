"""The one message that answers each input: what is known so far, the next question, and the ways on."""

from bot.chat import Button, Message, clip, lines, press, rows, token
from bot.flows.choices import Choice
from bot.flows.fields import Attachments, Place
from bot.flows.form import Field
from bot.flows.sheet import PAGE, Sheet

_LONGEST_LINE = 300


def screen(sheet: Sheet, remark: str = "", page: int = 0) -> Message:
    t, asking = sheet.township.t, sheet.asking
    question = _question(sheet, asking) if asking else t("flow.review")
    answering = _answer_rows(sheet, asking, page) if asking else []
    sending = [] if sheet.missing else [[_button(sheet, t("flow.send"), "send")]]
    buttons = [*sending, *answering] if sheet.life_at_risk else [*answering, *sending]
    buttons += filter(None, [_guess_row(sheet)])
    steering, hint = _steering_row(sheet), ""
    if steering or any(button.data for row in buttons for button in row):
        buttons.append([*steering, _button(sheet, t("flow.cancel"), "cancel")])
    else:
        hint = t("flow.type_to_cancel")  # a lone 取消 would look like the way on
    if asking and not sheet.missing and not sheet.draft.focus:
        hint = t("flow.enough")
    return _message(sheet, remark, lines(question, hint), buttons)


def corrections(sheet: Sheet) -> Message:
    t = sheet.township.t
    fields = [
        _button(sheet, sheet.label(each), "correct", each.key) for each in sheet.fields if not each.fixed
    ]
    last = [_button(sheet, t("flow.return"), "resume")]
    last += [] if sheet.missing else [_button(sheet, t("flow.send"), "send")]
    return _message(sheet, "", t("flow.which_to_correct"), [*rows(fields, 2), last])


def _message(sheet: Sheet, remark: str, question: str, buttons: list[list[Button]]) -> Message:
    alarm = sheet.township.t("flow.call_119") if sheet.life_at_risk else ""
    summary = lines(*(clip(line, _LONGEST_LINE) for line in sheet.summary()))
    return Message(
        title=" ".join(filter(None, [sheet.title, sheet.draft.heading])),
        text="\n\n".join(filter(None, [lines(alarm, remark), summary, question])),
        buttons=buttons,
        urgent=sheet.life_at_risk,
    )


def _question(sheet: Sheet, field: Field) -> str:
    t = sheet.township.t
    many = t("flow.choose_many") if isinstance(field, Choice) and field.many else ""
    return lines(
        t("flow.question", ask=sheet.word(field, "ask") or t(field.prompt, label=sheet.label(field))), many
    )


def _answer_rows(sheet: Sheet, field: Field, page: int) -> list[list[Button]]:
    t, answered = sheet.township.t, field.key in sheet.answers
    buttons = _option_rows(sheet, field, page)
    if isinstance(field, Place):
        buttons.append([Button(label=t("flow.send_location"), asks="location")])
    if isinstance(field, Attachments):
        buttons.append(
            [Button(label=t("flow.camera"), asks="camera"), Button(label=t("flow.album"), asks="album")]
        )
    if answered and isinstance(field, Choice) and field.many:
        buttons.append([_button(sheet, t("flow.chosen_all"), "skip", field.key)])
    elif answered and not field.required:
        buttons.append([_button(sheet, t("flow.clear"), "clear", field.key)])
    elif not answered and not field.required:
        buttons.append([_button(sheet, t("flow.skip"), "skip", field.key)])
    return buttons


def _option_rows(sheet: Sheet, field: Field, page: int) -> list[list[Button]]:
    options = list(field.options(sheet).items())
    first = field.first_page
    start, end = (first + (page - 1) * PAGE, first + page * PAGE) if page else (0, first)
    shown = [_option(sheet, field, option, label) for option, label in options[start:end]]
    widest = max((len(label.encode()) for _, label in options[start:end]), default=0)
    buttons = rows(shown, 1 if widest > 27 else 2 if widest > 12 or len(shown) == 4 else 3)
    t = sheet.township.t
    paging = [_button(sheet, t("flow.previous"), "page", page - 1)] if page else []
    if end < len(options):
        paging.append(_button(sheet, sheet.word(field, "more") or t("flow.more"), "page", page + 1))
    return [*buttons, paging] if paging else buttons


def _option(sheet: Sheet, field: Field, option: str, label: str) -> Button:
    many = isinstance(field, Choice) and field.many
    if many and field.chosen(option, sheet)[0] in sheet.answers.get(field.key, []):
        return _button(sheet, f"☑ {label}", "unchoose", field.key, token(option))
    return _button(sheet, label, "choose", field.key, token(option))


def _guess_row(sheet: Sheet) -> list[Button]:
    """What was read out of a sentence is one press from being put right."""
    guesses = [each for each in sheet.fields if each.key in sheet.draft.guessed and each.key in sheet.answers]
    guesses.sort(key=lambda each: not sheet.word(each, "deny"))
    return [
        _button(sheet, denial, "choose", each.key, "no" if sheet.answers[each.key] else "yes")
        if (denial := sheet.word(each, "deny"))
        else _button(
            sheet, sheet.township.t("flow.correct_one", label=sheet.label(each)), "correct", each.key
        )
        for each in guesses[:3]
        if not sheet.draft.focus
    ]


def _steering_row(sheet: Sheet) -> list[Button]:
    t, draft = sheet.township.t, sheet.draft
    row = [_button(sheet, t("flow.back"), "back", draft.step)] if draft.history or draft.focus else []
    if sheet.values and not draft.focus:
        row.append(_button(sheet, t("flow.correct"), "fields"))
    return row


def _button(sheet: Sheet, label: str, move: str, *arguments: object) -> Button:
    return press(label, "f", sheet.draft.id, move, *arguments)
