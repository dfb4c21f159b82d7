"""The forms of one case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from bot.chat import lines
from bot.eoc import losses
from bot.flows.forms.losses import CASUALTY
from bot.paperwork import dossier as telling
from bot.paperwork.clerk import Clerk, file_title, ticks
from bot.paperwork.dossier import Dossier
from bot.paperwork.page import Cell, Paper, Table, boxes, label, listing
from locales import wording
from storage.cases import UNCOUNTED, Case
from storage.categories import Category

# A file for each form of each case would take hours and suit no printer, so they are bound in volumes.
_VOLUME_CASES, _VOLUME_PHOTOS = 200, 200


@dataclass(frozen=True)
class CaseForm:
    key: str
    draw: Callable[[Clerk, Dossier], list[Table]]
    due: Callable[[Dossier], bool] = lambda dossier: True  # whether the whole set has one for this case
    with_photos: bool = False

    def papers(self, clerk: Clerk, dossiers: list[Dossier]) -> list[Paper]:
        papers = []
        for volume in self._volumes(dossiers):
            pages = [
                clerk.page(self.key, *self.draw(clerk, each), about=each.case.number, drill=each.case.drill)
                for each in volume
            ]
            first, last = volume[0].case.number, volume[-1].case.number
            key = "paper.file.case" if first == last else "paper.file.cases"
            papers.append(
                Paper(wording("zh-TW")(key, title=file_title(self.key), first=first, last=last), pages)
            )
        return papers

    def _volumes(self, dossiers: list[Dossier]) -> Iterator[list[Dossier]]:
        volume: list[Dossier] = []
        photos = 0
        for dossier in dossiers:
            volume.append(dossier)
            photos += len(dossier.photos) if self.with_photos else 0
            if len(volume) >= _VOLUME_CASES or photos >= _VOLUME_PHOTOS:
                yield volume
                volume, photos = [], 0
        if volume:
            yield volume


def _control_slip(clerk: Clerk, dossier: Dossier) -> list[Table]:
    t, case, word = clerk.t, dossier.case, clerk.labels("control_slip")
    caller, phone = _caller(clerk, case)
    units = ticks({unit: unit in case.units for unit in (*clerk.township.config.units, *case.units)})
    assisting = clerk.line(word("assisting"), t.join(case.assisting))
    decided = clerk.line(
        word("decided"), f"{clerk.name(case.decider_id)} {clerk.stamp(case.decided_at)}".strip()
    )
    done = {word("entered"): bool(case.emic_number), word("done"): bool(case.done_at)}
    table = boxes(
        [word("number"), case.number, word("emic"), case.emic_number],
        [word("caller"), caller, word("reported_at"), clerk.moment(case.reported_at)],
        [word("phone"), phone, word("source"), _source(clerk, case)],
        [word("receiver"), _receiver(clerk, case), word("received_at"), clerk.moment(case.received_at)],
        [word("kind"), telling.kind(clerk, case), word("emic_type"), case.emic_type],
        [word("place"), clerk.place(vars(case))],
        [word("content"), Cell(telling.scene(clerk, case), height=26)],
        [word("units"), lines(units, assisting, clerk.line(t("paper.passed_to"), case.passed_to))],
        [word("instruction"), Cell(lines(case.instruction, decided), height=20)],
        [word("handling"), Cell(telling.steps(clerk, dossier), height=40)],
        [
            word("state"),
            lines(telling.state(clerk, case), ticks(done | {word("closed"): bool(case.closed_at)})),
        ],
    )
    return [table, clerk.signatures("control_slip.signers")]


def _phone_record(clerk: Clerk, dossier: Dossier) -> list[Table]:
    case, word = dossier.case, clerk.labels("phone_record")
    entered = ticks({word("entered"): bool(case.emic_number), word("not_entered"): False})
    table = boxes(
        [word("caller"), lines(*_caller(clerk, case)), word("received_at"), clerk.moment(case.received_at)],
        [word("source"), _source(clerk, case), word("receiver"), _receiver(clerk, case)],
        [word("happened_at"), clerk.moment(case.reported_at)],
        [word("place"), Cell(clerk.place(vars(case)), height=16)],
        [word("kind"), _kinds(clerk, case, Category.TRAPPED, Category.SIGNBOARD, Category.TREE)],
        [
            word("harm"),
            _harm(clerk, dossier) or ticks(dict.fromkeys(clerk.words("phone_record.no_harm"), False)),
        ],
        [word("more"), Cell(telling.scene(clerk, case), height=50)],
        [word("plan"), Cell(lines(telling.handling(clerk, case), case.instruction), height=40)],
        [word("office"), Cell(lines(f"{entered}　{case.emic_number}", word("signer")), height=28)],
    )
    return [table]


def _immediate_report(clerk: Clerk, dossier: Dossier) -> list[Table]:
    case, word = dossier.case, clerk.labels("immediate_report")
    told = dossier.told_the_county
    support = {word(key): key in told.get("support", ()) for key in ("military", "civic")}
    support[clerk.t("paper.other", what=told.get("other_support", "　　　"))] = "other" in told.get(
        "support", ()
    )
    hazard = clerk.t(f"hazard.{clerk.event.hazard}") if clerk.event else ""
    rows = {
        "kind": Cell(clerk.t.join(list(filter(None, [hazard, telling.kind(clerk, case)]))), height=14),
        "happened_at": Cell(clerk.moment(case.reported_at), height=14),
        "place": Cell(clerk.place(vars(case)), height=18),
        "cause": Cell(told.get("cause") or case.description, height=30),
        "harm": Cell(lines(_harm(clerk, dossier), telling.how_bad(clerk, case)), height=30),
        "handling": Cell(lines(telling.state(clerk, case), telling.steps(clerk, dossier)), height=45),
        "support": Cell(ticks(support), height=14),
    }
    ending = [
        clerk.line(word("sender"), clerk.t("paper.office", township=clerk.township.name)),
        clerk.line(word("sent_at"), clerk.moment(clerk.centre.now)),
    ]
    return [
        Table((27, 73), [[label(word(key)), cell] for key, cell in rows.items()]),
        Table((1, 1), [list(map(Cell, ending))], ruled=False),
        clerk.signatures("immediate_report.signers"),
    ]


def _handling_record(clerk: Clerk, dossier: Dossier) -> list[Table]:
    case, word = dossier.case, clerk.labels("handling_record")
    kinds = _kinds(clerk, case, Category.SIGNBOARD, Category.TREE, Category.ROAD)
    above = boxes(
        [word("kind"), kinds],
        *_where_and_when(clerk, case),
        [word("scene"), Cell(telling.scene(clerk, case), height=24)],
    )
    return [above, _photos(clerk, dossier), _who_handled(clerk, case)]


def _rescue_record(clerk: Clerk, dossier: Dossier) -> list[Table]:
    case, word = dossier.case, clerk.labels("rescue_record")
    people = [clerk.filled(CASUALTY, each.answers) for each in dossier.people if each.entry]
    went = [
        " ".join(filter(None, map(person.shown, ("went", "hospital", "went_to"))))
        for person in people
        if "went" in person.answers
    ]
    sent = [word("went_to", place=place, count=went.count(place)) for place in dict.fromkeys(went)]
    above = boxes(
        *_where_and_when(clerk, case),
        [word("scene"), Cell(lines(telling.scene(clerk, case), _harm(clerk, dossier)), height=30)],
        [
            word("went"),
            Cell(
                ticks(
                    dict.fromkeys(sent, True) or dict.fromkeys(clerk.words("rescue_record.went_blank"), False)
                ),
                height=20,
            ),
        ],
    )
    named = [] if CASUALTY.name in clerk.closed_to_them else people
    rows = [[person.shown(key) for key in ("name", "phone", "state")] for person in named]
    names = listing(clerk.words("rescue_record.columns"), (3, 3, 2), rows, word("people"), blank_rows=4)
    return [above, names, *([_photos(clerk, dossier)] if dossier.photos else []), _who_handled(clerk, case)]


def _caller(clerk: Clerk, case: Case) -> tuple[str, str]:
    if case.source or case.caller or case.caller_phone:
        return case.caller, case.caller_phone or ""
    reporter = clerk.people[case.reporter_id]
    return f"{reporter.name} {reporter.title}".strip(), reporter.phone or ""


def _receiver(clerk: Clerk, case: Case) -> str:
    relayed = case.source or case.caller or case.caller_phone
    return clerk.name(case.reporter_id) if relayed else clerk.t("paper.received_by_bot")


def _source(clerk: Clerk, case: Case) -> str:
    return clerk.t(f"field.source.options.{case.source}" if case.source else "paper.first_hand")


def _kinds(clerk: Clerk, case: Case, *listed: Category) -> str:
    other = "" if case.category in listed else telling.kind(clerk, case)
    options = {clerk.t(f"category.{each}"): each == case.category for each in listed}
    return ticks(options | {clerk.t("paper.other", what=other or "　　　"): bool(other)})


def _harm(clerk: Clerk, dossier: Dossier) -> str:
    counts = losses.tally(dossier.people).items()
    return clerk.t.join(
        [clerk.t("paper.people", kind=clerk.t(f"loss.{kind}"), count=n) for kind, n in counts]
    )


def _where_and_when(clerk: Clerk, case: Case) -> list[list[str]]:
    word = clerk.labels("handling_record")
    return [
        [word("event"), clerk.event_name, word("happened_at"), clerk.moment(case.reported_at)],
        [word("place"), clerk.address(vars(case))],
        [word("grid"), clerk.grid(case.latitude, case.longitude)],
    ]


def _photos(clerk: Clerk, dossier: Dossier) -> Table:
    """Photos of work in progress follow those from before it."""
    before = [clerk.photo(photo) for photo in dossier.photos if photo.stage == "before"]
    for photo in (photo for photo in dossier.photos if photo.stage == "during"):
        before.append(clerk.photo(photo, clerk.t("paper.handling_record.during")))
    after = [clerk.photo(photo) for photo in dossier.photos if photo.stage == "after"]
    rows = list(zip_longest(before or [Cell(height=70)], after))
    return listing(clerk.words("handling_record.photos"), (1, 1), rows)


def _who_handled(clerk: Clerk, case: Case) -> Table:
    word = clerk.labels("handling_record")
    used = [
        clerk.t(f"case.used.{name}", number=number)
        for name in ("crew_size", "vehicles")
        if (number := getattr(case, name)) is not None and case.done_at
    ]
    units = clerk.t.join(list(filter(None, [*case.units, case.passed_to])))
    return boxes(
        [word("units"), units, word("done_at"), clerk.moment(case.done_at)],
        [word("outcome"), lines(telling.handling(clerk, case), clerk.t.join(used))],
        [word("signer"), Cell(clerk.t("paper.office", township=clerk.township.name), height=14)],
    )


def _is_rescue(dossier: Dossier) -> bool:
    case = dossier.case
    return case.status not in UNCOUNTED and (case.life_at_risk or case.category == Category.TRAPPED)


def _is_grave(dossier: Dossier) -> bool:
    return _is_rescue(dossier) or bool(dossier.people or dossier.told_the_county)


def _is_damage(dossier: Dossier) -> bool:
    return dossier.case.status not in UNCOUNTED and dossier.case.category != Category.TRAPPED


CASE_FORMS = {
    form.key: form
    for form in (
        CaseForm("control_slip", _control_slip),
        CaseForm("phone_record", _phone_record),
        CaseForm("immediate_report", _immediate_report, _is_grave),
        CaseForm("handling_record", _handling_record, _is_damage, with_photos=True),
        CaseForm("rescue_record", _rescue_record, _is_rescue, with_photos=True),
    )
}
