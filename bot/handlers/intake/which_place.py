"""Looks a draft's address up among the door plates, and asks when it could be more than one place."""

from bot.chat import Button, clip, press
from bot.eoc.places.located import Located
from bot.eoc.places.locating import locate
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.problem import Problem
from storage.drafts import Draft

_MOST_OFFERED = 6


async def look_up(turn: Turn, session: FormSession) -> None:
    """A known address gives its village. A routine report may name a pole that only the lookup knows."""
    await _complete_the_road(turn, session)
    answers, found = session.answers, await _candidates(turn, session)
    if len(found) != 1 or found[0].respelt:
        return
    may_be_a_rescue = session.life_at_risk or answers.get("maybe_danger")
    if "place" in answers:
        known = {key: value for key, value in answers["place"].items() if key != "vague"}
        is_exact = not found[0].approximate and found[0].village
        answers["place"] = known | ({"village": found[0].village} if is_exact else {})
    elif not answers.get("no_incident") and (_is_a_door(found[0]) or not may_be_a_rescue):
        session.guess("place", {"address": found[0].label})


async def question(turn: Turn, session: FormSession) -> tuple[str, list[list[Button]]] | None:
    found, place = await _candidates(turn, session), session.answers.get("place", {})
    is_in_doubt = len(found) > 1 or (found and found[0].respelt)
    if not is_in_doubt or session.answers.get("as_written") == place.get("address", ""):
        return None
    options = [*(clip(each.label, 30) for each in found[:_MOST_OFFERED]), turn.t("report.none_of_these")]
    buttons = [[press(label, "which_place", session.draft.id, n)] for n, label in enumerate(options)]
    return turn.t(
        "flow.question", ask=turn.t("report.which_place" if len(found) > 1 else "report.this_place")
    ), buttons


@button("which_place")
async def choose(turn: Turn, draft_id: int, n: int) -> None:
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or not draft.is_open:
        raise Problem("flow.already_submitted")
    turn.chat, session = turn.update.chat, forms.open_session(turn, draft)
    if await question(turn, session):
        found = (await _candidates(turn, session))[:_MOST_OFFERED]
        if 0 <= n < len(found):
            session.answers["place"] = {"address": found[n].label, "village": found[n].village}
        session.answers["as_written"] = session.answers.get("place", {}).get("address", "")
    await forms.show(turn, session)


async def _complete_the_road(turn: Turn, session: FormSession) -> None:
    """The plates can find a house where the reader saw only its road, as in 中山路二段，102號."""
    answers, place = session.answers, session.answers.get("place", {})
    road, words = place.get("address", ""), answers.get("description", "")
    if not road or "號" in road or "latitude" in place or road not in words or session.draft.case_id:
        return
    found = await locate(turn, words, place.get("village") or answers.get("village"))
    if len(found) == 1 and _is_a_door(found[0]) and road[:3] in found[0].label:
        answers["place"] = place | {"address": found[0].label}


def _is_a_door(found: Located) -> bool:
    return found.label.endswith("號") and not (found.approximate or found.respelt)


async def _candidates(turn: Turn, session: FormSession) -> list[Located]:
    place = session.answers.get("place", {})
    if "latitude" in place or session.answers.get("elsewhere"):
        return []
    text = place.get("address") or session.answers.get("description", "")
    return await locate(turn, text, place.get("village") or session.answers.get("village")) if text else []
