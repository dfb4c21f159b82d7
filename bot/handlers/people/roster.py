"""Inviting, changing and removing people from the chat."""

from bot.chat import Message, channel_of, lines, press, rows
from bot.eoc.people import invites, roster
from bot.eoc.rights import DESK
from bot.flows.forms.people import PERSON
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.commands import keyboard, offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, on_logged
from bot.handlers.people.invitations import hand_over
from bot.problem import Problem
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import ROSTER_ROLES, Account, Person, Role

_PAGE = 12


@command("roster", DESK, section="command", order=60)
async def list_people(turn: Turn, words: str = "") -> None:
    await turn.reply(await _listing(turn, 0, words.strip()))


@button("roster", DESK)
async def turn_page(turn: Turn, page: int) -> None:
    await turn.redraw(await _listing(turn, page))


@button("person", DESK)
async def show_person(turn: Turn, person_id: int) -> None:
    await turn.go_private()
    await turn.reply(await _card(turn, await _on_roster(turn, person_id)))


@command("invite", DESK, section="command", order=61)
async def invite(turn: Turn, words: str = "") -> None:
    await forms.begin(turn, PERSON, answers={"name": words.strip()[:40]}, picks=await _substitutes(turn, 0))


@button("edit_person", DESK)
async def edit(turn: Turn, person_id: int) -> None:
    person = await _managed(turn, person_id)
    substitute = await Person.find(turn.db, person.substitute_id)
    answers = person.model_dump(mode="json", include={"name", "role", "unit", "village", "phone"})
    answers |= {
        "job_title": person.title,
        "substitute": substitute and {"id": str(substitute.id), "name": substitute.name},
    }
    await forms.begin(
        turn,
        PERSON,
        subject=person.id,
        answers=answers,
        picks=await _substitutes(turn, person.id),
        correcting=True,
    )


@forms.submitted(PERSON, DESK)
async def save(turn: Turn, session: FormSession) -> None:
    values = session.values
    details = {name: values.get(name) for name in ("name", "unit", "village", "phone")} | {
        "role": Role(values["role"]),
        "title": values.get("job_title", ""),
        "substitute_id": int(values["substitute"]["id"]) if "substitute" in values else None,
    }
    if session.draft.subject:
        person = (await _on_roster(turn, int(session.draft.subject))).model_copy(update=details)
        await roster.change(turn, turn.person, person)
        await turn.reply(await _card(turn, person))
    else:
        await hand_over(turn, await roster.add(turn, turn.person, Person.model_validate(details)))


@button("reinvite", DESK)
async def reinvite(turn: Turn, person_id: int) -> None:
    """A code that is printed and handed out stays good; only a used one is replaced."""
    person = await _managed(turn, person_id)
    if not person.invite_code:
        await invites.renew(turn, person)
        await turn.log("roster.reinvited", turn.person, name=person.name)
    await turn.go_private()
    await hand_over(turn, person)


@command("link", section="self", order=10)
async def link_other_app(turn: Turn) -> None:
    await invites.renew(turn, turn.person)
    await hand_over(turn, turn.person, "roster.link_hint")


@button("remove_person", DESK)
async def remove(turn: Turn, person_id: int, sure: int = 0) -> None:
    person = await _managed(turn, person_id)
    if sure:
        await roster.remove(turn, turn.person, person)
        await turn.redraw(turn.t("roster.removed", name=person.name))
    else:
        choices = [
            press(turn.t("roster.keep"), "person", person.id),
            press(turn.t("roster.remove_sure"), "remove_person", person.id, 1),
        ]
        await turn.reply(Message(text=turn.t("roster.remove_question", name=person.name), buttons=[choices]))


@on_logged("roster.changed")
async def renew_menu(context: Context, line: LogLine) -> None:
    person = await Person.get(context.db, line.facts["person_id"])
    if person.id != line.actor_id:
        text = context.t("roster.yours_changed", post=_post(context, person))
        await context.tell([person], Message(text=text, menu=keyboard(context, person)), Priority.NOTE)


async def _listing(turn: Turn, page: int, wanted: str = "") -> Message:
    t, everyone = turn.t, await Person.roster(turn.db)
    joined = {account.person_id for account in await Account.of(turn.db, [person.id for person in everyone])}
    found = [p for p in everyone if wanted in f"{p.name} {p.title} {p.phone} {_post(turn, p)}"]
    found.sort(key=lambda person: ROSTER_ROLES.index(person.role))
    shown = ListPage(found, page, _PAGE)
    entries = [
        f"{p.name}｜{_post(turn, p)}" + ("" if p.id in joined else t("roster.not_joined_mark"))
        for p in shown.items
    ]
    paging = [] if wanted else shown.buttons(t, lambda label, to: press(label, "roster", to))
    return Message(
        title=t("roster.title", count=len(everyone), joined=len(joined)),
        text=lines(*entries or [t("roster.nobody")], t("roster.search_hint") if len(found) > _PAGE else ""),
        buttons=[
            *rows([press(p.name, "person", p.id) for p in shown.items], 3),
            [*paging, offer(t, "invite")],
        ],
    )


async def _card(turn: Turn, person: Person) -> Message:
    t, substitute = turn.t, await Person.find(turn.db, person.substitute_id)
    apps = [
        t(
            "roster.blocked" if account.blocked else "roster.joined",
            app=t(f"channel.{channel_of(account.address)}"),
        )
        for account in await Account.of(turn.db, [person.id])
    ]
    text = lines(
        " ".join(filter(None, [_post(turn, person), person.title])),
        person.phone,
        t("roster.substitute", name=substitute.name) if substitute else "",
        t.join(apps) or t("roster.not_joined"),
    )
    names = ("edit_person", "reinvite", "remove_person") if roster.outranks(turn.person, person.role) else ()
    buttons = [press(t(f"roster.button.{name}"), name, person.id) for name in names]
    return Message(title=person.name, text=text, buttons=rows(buttons, 3))


def _post(context: Context, person: Person) -> str:
    return " ".join(filter(None, [context.t(f"role.{person.role}"), person.unit, person.village]))


async def _on_roster(turn: Turn, person_id: int) -> Person:
    person = await Person.get(turn.db, person_id)
    if person.removed:
        raise Problem("roster.removed", name=person.name)
    return person


async def _managed(turn: Turn, person_id: int) -> Person:
    person = await _on_roster(turn, person_id)
    roster.require_rank(turn, turn.person, person.role)
    return person


async def _substitutes(turn: Turn, besides: int) -> dict[str, list[tuple[str, str]]]:
    return {"substitute": [(str(p.id), p.name) for p in await Person.roster(turn.db) if p.id != besides]}
