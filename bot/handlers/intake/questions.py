"""The one question that a reply asks, from the report form's declaration."""

from bot.chat import Button, clip, lines, press
from bot.eoc.cases import duplicates, lookup, positions
from bot.eoc.intake.danger import Sign
from bot.eoc.intake.facts import report_of
from bot.eoc.intake.understanding import Understood
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.screen import answer_rows, question_for
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from storage.cases import Case
from storage.drafts import Draft
from storage.tellings import Origin, Telling

MOST_PLACES = 6
Question = tuple[str, list[list[Button]]]


def as_a_form(context: Context, telling: Telling, told: Understood) -> FormSession:
    """A view of it for the form engine, which is never stored. Unguided, it asks only what a crew needs."""
    form, answers = RELAYED if telling.origin is Origin.CALL else REPORT, told.facts.answers
    if "source" not in told.chosen:
        answers.pop("source", None)
    unasked = [each.key for each in form.fields if not (telling.guided or each.key == "people")]
    draft = Draft(
        **telling.model_dump(include={"id", "owner", "chat", "focus", "started_at", "touched_at"}),
        form=form.name,
        answers=answers | ({"maybe": told.likely.value} if told.likely else {}),
        skipped=[*told.chosen, *unasked],
        step=step_of(telling),
    )
    return FormSession(form, draft, context.township, context.now)


def step_of(telling: Telling) -> int:
    """Differs after each input, so that a doubled 上一步 goes back once."""
    return len(telling.parts) + (
        100 * (int(telling.parts[-1].at.timestamp()) % 10_000) if telling.parts else 0
    )


def asks_about_danger(telling: Telling) -> bool:
    return telling.is_waiting and telling.danger


async def question(context: Context, telling: Telling, told: Understood, page: int = 0) -> Question:
    """The most pressing one, with the buttons that answer it."""
    t, session = context.t, as_a_form(context, telling, told)
    if asks_about_danger(telling) and not telling.focus:
        where = (
            question_for(session, session.form["place"])
            if not told.facts.place and not telling.is_news
            else ""
        )
        yes, no = (press(t(f"report.danger_{n}"), "danger", telling.id, n) for n in (1, 0))
        return lines(t("flow.question", ask=t("field.life_at_risk.ask")), where), [[yes, no]]
    if telling.is_news or (told.no_incident and not telling.focus):
        return "", []
    if (
        told.sign is Sign.FAINT
        and told.facts.life_at_risk is None
        and not (told.facts.category or telling.guided)
    ):
        return t("report.if_in_danger"), []
    if not telling.focus and (doubt := await _doubt_of_the_place(context, telling, told)):
        return doubt
    if not (asking := session.asking):
        return "", []
    return question_for(session, asking), answer_rows(session, asking, page)


async def likely_original(context: Context, telling: Telling, told: Understood) -> Case | None:
    """An open case of its kind at that place. A rescue is never asked: it goes at once."""
    if (
        told.facts.life_at_risk
        or telling.case_id
        or telling.stands_apart
        or not (told.facts.category and told.has_own_place)
    ):
        return None
    await positions.complete(context, report := report_of(told.facts, context.township, telling.started_at))
    return await duplicates.likely_original(context, report)


async def _doubt_of_the_place(context: Context, telling: Telling, told: Understood) -> Question | None:
    t, another = context.t, press(context.t("report.another_place"), "another_place", telling.id)
    if told.options:
        labels = [*(clip(each.label, 30) for each in told.options[:MOST_PLACES]), t("report.none_of_these")]
        ask = t("report.which_place" if len(told.options) > 1 else "report.this_place")
        return t("flow.question", ask=ask), [
            [press(each, "which_place", telling.id, n)] for n, each in enumerate(labels)
        ]
    beside = await Case.find(context.db, telling.beside_id)
    beside = await lookup.survivor(context, beside) if beside else None
    lacks_half = not (told.has_own_place and told.facts.category)
    if (told.facts.place and not told.has_own_place) or (
        beside and beside.is_open and lacks_half and (told.facts.category or told.facts.place)
    ):
        same = [press(t("report.same_place"), "same_place", telling.id)]
        last = case_text.one_line(context, beside) if beside else ""
        return lines(t("flow.question", ask=t("report.same_place_or_where")), last), [[*same, another]]
    if case := await likely_original(context, telling, told):
        same = [press(t("report.add_to", number=case.number), "add_to", telling.id, case.id)]
        return t("report.looks_like", case=case_text.one_line(context, case)), [[*same, another]]
    return None
