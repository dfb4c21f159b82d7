"""What the desk shows, as plain data."""

import secrets

from pydantic import BaseModel, Field

from bot.chat import clip
from bot.eoc import journal
from bot.eoc.cases import search
from bot.eoc.rescues import desk_alarms, queue
from bot.eoc.rights import DECIDERS, DESK
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.system import undelivered
from bot.paperwork.map_outline import outline
from bot.reading.id_numbers import mask_id_numbers
from bot.web.desk import items
from bot.web.desk.door import DeskRequest, Json
from bot.web.desk.rows import row
from storage import desk, plates, ring_backs
from storage.attachments import Attachment
from storage.cases import Case
from storage.log import LogLine
from storage.people import Person
from storage.teams import Team
from storage.tellings import Telling

_RUN = secrets.token_hex(4)  # tells a page that its cursor is from before a restart
_WORDS = ("desk.page.", "category.", "urgency.", "team_state.", "ending.name.", "settle.", "hold.")
_MOST_ALARMS = 3  # spelt out


class _Search(BaseModel):
    words: str = Field(max_length=200)


async def setup(visit: DeskRequest) -> Json:
    township, person = visit.context.township, visit.person
    sentences = township.t.sentences.items()
    return {
        "me": {"id": person.id, "name": person.name},
        "decides": DECIDERS(person, township),
        "timezone": township.config.timezone.key,
        "units": list(township.config.units),
        "words": {k.removeprefix("desk.page."): v for k, v in sentences if k.startswith(_WORDS)},
    }


async def changes(visit: DeskRequest) -> Json:
    """The cases that changed since an earlier answer's `cursor`, and all else that is live."""
    context, db = visit.context, visit.context.db
    run, _, seen = visit.request.query.get("since", "").partition(".")
    is_whole = not (run == _RUN and seen.isdecimal())
    to_ring = await ring_backs.waiting(db)
    if is_whole:
        cases = [*await desk.unclosed(db), *await Case.among(db, to_ring)]
    else:
        cases = await desk.changed_since(db, int(seen[:15]))
    event = await context.event()
    return {
        "cursor": f"{_RUN}.{await desk.revision(db)}",
        "whole": is_whole,
        "now": context.now.timestamp(),
        "logged": max((line.id for line in await LogLine.latest(db, 1)), default=0),
        "cases": [row(context.township, case) for case in cases],
        "event": event and {"name": event.name, "drill": event.drill},
        "teams": [_team(team) for team in await Team.active(db)],
        "items": await items.waiting(context) if DESK(visit.person, context.township) else [],
        "toCall": await queue.to_call(context),
        "toRing": to_ring,
        "alarm": await _alarm(context, visit.person),
    }


async def details(visit: DeskRequest) -> Json:
    """Every word, file and change of a case, with those of the cases merged into it."""
    context, db = visit.context, visit.context.db
    case = await Case.get(db, int(visit.request.match_info["id"]))
    duplicates = await case.duplicates(db)
    family = [case.id, *(each.id for each in duplicates)]
    return {
        "case": row(context.township, case),
        "words": [mask_id_numbers(each.description) for each in (case, *duplicates)],
        "reporter": case_text.person(await Person.get(db, case.reporter_id)),
        "media": [items.medium(each) for each in await Attachment.of_cases(db, family)],
        "log": [
            {
                "time": context.time(line.at),
                "who": line.actor,
                "what": journal.tell(line, context.t),
                "words": mask_id_numbers(line.words),
            }
            for line in await LogLine.of_cases(db, family)
        ],
    }


async def find(visit: DeskRequest) -> Json:
    """Searches as 查案 does, closed cases too. A POST keeps names and phones out of proxies' logs."""
    db, township = visit.context.db, visit.context.township
    found = await search.find(db, township, search.viewer(visit.person, township), visit.body(_Search).words)
    return {"cases": [row(township, case) for case in await Case.among(db, found)]}


async def untold(visit: DeskRequest) -> Json:
    """Who could not be told, with their phones: the list that the chat gets."""
    message = await undelivered.whom_to_phone(visit.context, [], "")
    return {"text": message.text if message else ""}


async def ground(visit: DeskRequest) -> Json:
    return {"outline": outline(visit.context.township.area), "plates": await plates.dots(visit.context.db)}


def _team(team: Team) -> Json:
    return {
        "id": team.id,
        "name": team.name,
        "state": team.state,
        "news": team.news,
        "heardAt": int(team.heard_at.timestamp()),
        "at": team.position and team.position[::-1],
    }


async def _alarm(context: Context, person: Person) -> Json | None:
    lines = await desk_alarms.ringing(context, person)
    subjects = list(dict.fromkeys((line.case_id, line.facts.get("item_id")) for line in reversed(lines)))
    latest = []
    for case_id, item_id in subjects[:_MOST_ALARMS]:
        if case := await Case.find(context.db, case_id):
            latest.append({"case": case.id, "text": case_text.one_line(context, case, 30)})
        elif item := await Telling.find(context.db, item_id):
            words = clip(" ".join(mask_id_numbers(item.words).split()), 40)
            latest.append({"case": None, "text": context.t("desk.possible_danger", words=words)})
    return {"upTo": lines[-1].id, "count": len(subjects), "latest": latest} if lines else None
