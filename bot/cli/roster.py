"""`eocbot roster list` and `eocbot roster invite`."""

import asyncio
import sys
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import shell
from bot.cli.shell import print_json, say, t
from bot.eoc.people import invites
from bot.problem import Problem
from locales import wording
from storage.people import Account, Person

commands = shell.group("roster")


@commands.command("list", help=t("cli.roster.list"))
def list_people(as_json: Annotated[bool, typer.Option("--json", help=t("cli.json"))] = False) -> None:
    people, joined = asyncio.run(_roster())
    if as_json:
        print_json([_exported(person) for person in people])
        return
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(
        *(t(f"field.{key}.label") for key in ("name", "role", "unit", "village", "phone")),
        t("cli.roster.code"),
    )
    for p in people:
        code = p.invite_code or (t("cli.roster.joined") if p.id in joined else "")
        table.add_row(
            *(Text(cell or "") for cell in (p.name, t(f"role.{p.role}"), p.unit, p.village, p.phone, code))
        )
    Console().print(table)


@commands.command(help=t("cli.roster.invite"))
def invite(
    name: Annotated[str, typer.Argument(help=t("cli.roster.invite_name"))] = "",
    renew: Annotated[bool, typer.Option("--renew", help=t("cli.roster.renew"))] = False,
    qr: Annotated[Path | None, typer.Option(help=t("cli.roster.qr"))] = None,
) -> None:
    import segno

    code, links = asyncio.run(_invitation(name, renew))
    print(code, *links.values(), sep="\n")
    if not links:
        say(t("cli.roster.no_link_yet"))
    for channel, link in links.items():
        if qr:
            qr.mkdir(parents=True, exist_ok=True)
            segno.make(link).save(str(path := qr / f"invite-{channel}.png"), scale=12)
            say(str(path))
        elif sys.stderr.isatty():
            say(t(f"channel.{channel}"))
            segno.make(link).terminal(sys.stderr, compact=True)


async def _roster() -> tuple[list[Person], set[int]]:
    async with shell.centre() as centre:
        return await Person.roster(centre.db), {
            account.person_id for account in await Account.every(centre.db)
        }


async def _invitation(name: str, renew: bool) -> tuple[str, dict[str, str]]:
    async with shell.centre(writing=True) as centre:
        if not name:
            if not (code := await invites.founding_code(centre)):
                raise Problem("cli.roster.commander_joined")
            return code, await invites.links(centre, code)
        found = [person for person in await Person.roster(centre.db) if name in (person.name, person.phone)]
        if len(found) != 1:
            raise Problem("cli.roster.namesakes" if found else "cli.roster.nobody", name=name)
        code = found[0].invite_code
        if renew or not code:
            code = await invites.renew(centre, found[0])
        return code, await invites.links(centre, code)


def _exported(person: Person) -> dict[str, str | None]:
    """The role is spelt as in a roster file, whatever the township's language."""
    role = wording("zh-TW")(f"role.{person.role}")
    return {"name": person.name, "role": role} | person.model_dump(
        include={"unit", "village", "phone", "invite_code"}
    )
