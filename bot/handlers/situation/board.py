"""/board: the way in to the situation board."""

from bot.chat import Message, lines, press
from bot.eoc.people import board_passes
from bot.eoc.people.sign_in_codes import CODE_LIFE
from bot.eoc.rights import STAFF
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.problem import Problem
from storage.board_passes import BoardPass
from storage.people import Account


@command("board", STAFF, section="cases", order=3)
async def give_link(turn: Turn) -> None:
    """The code follows a #, which a browser keeps to itself: no log, referrer or preview sees it."""
    t, settings = turn.t, turn.services.settings
    if not (account := await Account.at(turn.db, turn.chat)):
        raise Problem("rights.not_yours")
    code = await board_passes.new_code(turn, account)
    address = settings.public_url or settings.local_url
    text = lines(
        t("board.link", link=f"{address}/board/#{code}", minutes=CODE_LIFE.seconds // 60),
        t("board.by_hand", code=code),
        "" if settings.public_url else t("board.local_only"),
    )
    buttons = [[press(t("board.sign_out"), "board_sign_out")]]
    await turn.reply(Message(title=t("board.title"), text=text, buttons=buttons, drill=False))


@button("board_sign_out")
async def sign_out_everywhere(turn: Turn) -> None:
    await BoardPass.revoke(turn.db, turn.person.id)
    await turn.reply(Message(text=turn.t("board.signed_out"), drill=False))
