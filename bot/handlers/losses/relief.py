"""/relief: the relief-payment list, and recording each payment."""

from bot.chat import Button, Message, clip, lines, press, rows
from bot.eoc.cases import lookup
from bot.eoc.losses import homes, relief
from bot.eoc.losses.relief import Claim
from bot.eoc.rights import DESK, STAFF
from bot.flows.forms.losses import CASUALTY, DAMAGE, RELIEF_PAYMENT
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command
from bot.handlers.registers.nesting import about_entries
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.registers.writing import declare
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event

_PAGE = 10
_EVENTS_OFFERED = 3


@command("relief", STAFF, section="registers", order=24)
async def list_claims(turn: Turn) -> None:
    """Relief is paid weeks after the centre closes, so it opens on the latest event."""
    event = await turn.event() or next(iter(await _real_events(turn)), None)
    await turn.reply(await _listing(turn, event, 0))


@button("relief", STAFF)
async def turn_page(turn: Turn, event_id: int, page: int) -> None:
    await turn.go_private()
    await turn.redraw(await _listing(turn, await Event.find(turn.db, event_id), page))


async def _real_events(context: Context) -> list[Event]:
    return [event for event in reversed(await Event.every(context.db)) if not event.drill]


async def _listing(turn: Turn, event: Event | None, page: int) -> Message:
    t, event_id = turn.t, event.id if event else 0
    claims = await relief.claims(turn.db, event_id or None)
    paid = [claim.payment.answers["amount"] for claim in claims if claim.payment]
    summary = t("relief.summary", count=len(claims), paid=len(paid), amount=sum(paid))
    shown = ListPage(list(enumerate(claims, 1)), page, _PAGE)
    paging = shown.buttons(t, lambda label, to: press(label, "relief", event_id, to))
    others = [(each.name, each.id) for each in (await _real_events(turn))[:_EVENTS_OFFERED]]
    others.append((t("relief.no_event"), 0))
    switching = [
        press(t("register.of_event", name=clip(name, 12)), "relief", other, 0)
        for name, other in others
        if other != event_id
    ]
    buttons = [*rows([_button(turn, *each) for each in shown.items], 2), paging, *rows(switching, 2)]
    review = [press(t("homes.review"), "homes", event_id, 0, 0)] if DESK(turn.person, turn.township) else []
    buttons.append([press(t("command.homes.label"), "home_round", event_id), *review])
    flooded = len(await Entry.of(turn.db, homes.HOME, event_id or None))
    return Message(
        title=t("relief.title", event=event.name if event else t("relief.no_event")),
        text=lines(
            summary if claims else "" if flooded else t("relief.none"),
            *(_line(turn, *each) for each in shown.items),
            t("homes.besides", count=flooded) if flooded else "",
        ),
        buttons=[row for row in buttons if row],
        drill=bool(event and event.drill),
    )


def _who(context: Context, entry: Entry) -> str:
    return clip(entry.answers.get("name") or entry.answers.get("address") or context.t("relief.nameless"), 16)


def _line(context: Context, number: int, claim: Claim) -> str:
    t, loss = context.t, claim.loss
    parts = [
        " ".join(filter(None, [f"{number}.", loss.village, _who(context, claim.entry)])),
        t(f"loss.{loss.kind}"),
        t("relief.households", count=loss.count) if loss.count > 1 else "",
        t("relief.paid", amount=claim.payment.answers["amount"]) if claim.payment else t("relief.unpaid"),
        "" if claim.stands else t("relief.lapsed"),
    ]
    return "｜".join(filter(None, parts))


def _button(context: Context, number: int, claim: Claim) -> Button:
    label = f"{number}. {_who(context, claim.entry)}"
    if claim.payment:
        return press(label, "entry", claim.payment.id)
    return press(label, "entry_add", relief.PAYMENT, claim.entry.id)


async def _is_due(turn: Turn, subject: Subject) -> None:
    event_id = (await lookup.survivor(turn, subject.case)).event_id if subject.case else None
    claims = [claim for claim in await relief.claims(turn.db, event_id) if str(claim.entry.id) == subject.key]
    if not claims:
        raise Problem("relief.no_claim")
    if claims[0].payment:
        raise Problem("relief.already_paid")


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if not entry:
        session.draft.heading = _who(turn, await Entry.get(turn.db, int(subject.key)))
        session.answers["paid_on"] = turn.township.local(turn.now).date().isoformat()


async def _paid_once(turn: Turn, payment: Entry, before: Entry | None) -> None:
    """A voided payment may be restored after another was recorded."""
    if len(await Entry.about(turn.db, relief.PAYMENT, [payment.subject])) > 1:
        raise Problem("relief.already_paid")


async def _paid_for(context: Context, payment: Entry) -> str:
    return _who(context, await Entry.get(context.db, int(payment.subject)))


async def _back_to_the_list(turn: Turn, payment: Entry) -> list[Button]:
    return [press(turn.t("command.relief.label"), "relief", payment.event_id or 0, 0)]


async def _unpaid(turn: Turn) -> dict[str, str]:
    event = await turn.event()
    claims = [each for each in await relief.claims(turn.db, event.id if event else None) if not each.payment]
    return {str(claim.entry.id): _who(turn, claim.entry) for claim in claims[:_PAGE]}


declare(
    Register(
        RELIEF_PAYMENT,
        headline=("amount", "paid_on"),
        about=about_entries("claim", (CASUALTY.name, DAMAGE.name), _unpaid),
        single=True,
        admits=_is_due,
        prepare=_prepare,
        saved=_paid_once,
        state=_paid_for,
        actions=_back_to_the_list,
    )
)
