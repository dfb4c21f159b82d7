"""/desk: the way in to the clerk's desk."""

from bot.chat import Message, lines, press
from bot.eoc.people import desk_passes
from bot.eoc.people.sign_in_codes import CODE_LIFE
from bot.eoc.rights import STAFF
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.problem import Problem
from storage.desk import DeskPass
from storage.people import Account


@command("desk", STAFF, section="cases", order=3)
async def give_link(turn: Turn) -> None:
    """Only in their own chat. The code follows a #, which no log, referrer or preview sees."""
    t, settings = turn.t, turn.services.settings
    if not await Account.at(turn.db, turn.chat):
        raise Problem("rights.not_yours")
    code = await desk_passes.new_code(turn, turn.person)
    link = f"{settings.public_url or settings.local_url}/desk/#{code}"
    text = lines(
        t("board.link", link=link, minutes=CODE_LIFE.seconds // 60),
        t("desk.by_hand", code=code),
        "" if settings.public_url else t("board.local_only"),
    )
    buttons = [[press(t("desk.sign_out"), "desk_sign_out")]]
    await turn.reply(Message(title=t("command.desk.label"), text=text, buttons=buttons, drill=False))


@button("desk_sign_out")
async def sign_out_everywhere(turn: Turn) -> None:
    await DeskPass.revoke(turn.db, turn.person.id)
    await turn.reply(Message(text=turn.t("desk.signed_out"), drill=False))
