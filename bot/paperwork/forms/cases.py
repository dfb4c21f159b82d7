"""The forms of one case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from bot.chat import lines
from bot.flows.forms.losses import CASUALTY
from bot.paperwork import blank
from bot.paperwork import case_record as telling
from bot.paperwork.case_record import CaseRecord
from bot.paperwork.forms import county
from bot.paperwork.page import Cell, Paper, Table, boxes, listing
from bot.paperwork.print_context import PrintContext, file_title, ticks
from bot.paperwork.progress import deployed
from locales import wording
from storage.cases import UNCOUNTED, Case
from storage.categories import Category

# A file for each form of each case would take hours and suit no printer, so they are bound in volumes.
_VOLUME_CASES, _VOLUME_PHOTOS = 200, 200


@dataclass(frozen=True)
class CaseForm:
    key: str
    draw: telling.Draw
    due: Callable[[CaseRecord], bool] = lambda record: True  # whether the whole set has one for this case
    with_photos: bool = False

    def papers(self, context: PrintContext, records: list[CaseRecord]) -> list[Paper]:
        papers = []
        for volume in self._volumes(records):
            pages = [
                context.page(
                    self.key, *self.draw(context, each), number=each.case.number, drill=each.case.drill
                )
                for each in volume
            ]
            first, last = volume[0].case.number, volume[-1].case.number
            key = "paper.file.case" if first == last else "paper.file.cases"
            papers.append(
                Paper(wording("zh-TW")(key, title=file_title(self.key), first=first, last=last), pages)
            )
        return papers

    def blank(self, context: PrintContext) -> list[Paper]:
        page = context.page(
            self.key, *self.draw(context, CaseRecord(blank.stand_in_case(context))), number=""
        )
        return context.paper(self.key, [blank.emptied_page(context, page)])

    def _volumes(self, records: list[CaseRecord]) -> Iterator[list[CaseRecord]]:
        volume: list[CaseRecord] = []
        photos = 0
        for record in records:
            volume.append(record)
            photos += len(record.photos) if self.with_photos else 0
            if len(volume) >= _VOLUME_CASES or photos >= _VOLUME_PHOTOS:
                yield volume
                volume, photos = [], 0
        if volume:
            yield volume


def _control_slip(context: PrintContext, record: CaseRecord) -> list[Table]:
    t, case, word = context.t, record.case, context.labels("control_slip")
    caller, phone = telling.caller(context, case)
    units = ticks({unit: unit in case.units for unit in (*context.township.config.units, *case.units)})
    assisting = context.line(word("assisting"), t.join(case.assisting))
    decided = context.line(
        word("decided"), f"{context.name(case.decider_id)} {context.stamp(case.decided_at)}".strip()
    )
    done = {word("entered"): bool(case.emic_number), word("done"): bool(case.done_at)}
    table = boxes(
        [word("number"), case.number, word("emic"), case.emic_number],
        [word("caller"), caller, word("reported_at"), context.moment(case.reported_at)],
        [word("phone"), phone, word("source"), _source(context, case)],
        [word("receiver"), _receiver(context, case), word("received_at"), context.moment(case.received_at)],
        [word("kind"), telling.kind(context, case), word("emic_type"), case.emic_type],
        [word("place"), context.place(vars(case))],
        [word("content"), Cell(telling.scene(context, case), height=26)],
        [word("units"), lines(units, assisting, context.line(t("paper.passed_to"), case.passed_to))],
        [word("instruction"), Cell(lines(case.instruction, decided), height=20)],
        [word("handling"), Cell(telling.steps(context, record), height=40)],
        [
            word("state"),
            lines(telling.state(context, case), ticks(done | {word("closed"): bool(case.closed_at)})),
        ],
    )
    return [table, context.signatures("control_slip.signers")]


def _phone_record(context: PrintContext, record: CaseRecord) -> list[Table]:
    case, word = record.case, context.labels("phone_record")
    entered = ticks({word("entered"): bool(case.emic_number), word("not_entered"): False})
    table = boxes(
        [
            word("caller"),
            lines(*telling.caller(context, case)),
            word("received_at"),
            context.moment(case.received_at),
        ],
        [word("source"), _source(context, case), word("receiver"), _receiver(context, case)],
        [word("happened_at"), context.moment(case.reported_at)],
        [word("place"), Cell(context.place(vars(case)), height=16)],
        [word("kind"), _kinds(context, case, Category.TRAPPED, Category.SIGNBOARD, Category.TREE)],
        [
            word("harm"),
            telling.harm(context, record.people)
            or ticks(dict.fromkeys(context.words("phone_record.no_harm"), False)),
        ],
        [word("more"), Cell(telling.scene(context, case), height=50)],
        [word("plan"), Cell(lines(telling.handling(context, case), case.instruction), height=40)],
        [word("office"), Cell(lines(f"{entered}　{case.emic_number}", word("signer")), height=28)],
    )
    return [table]


def _handling_record(context: PrintContext, record: CaseRecord) -> list[Table]:
    case, word = record.case, context.labels("handling_record")
    kinds = _kinds(context, case, Category.SIGNBOARD, Category.TREE, Category.ROAD)
    above = boxes(
        [word("kind"), kinds],
        *_where_and_when(context, case),
        [word("scene"), Cell(telling.scene(context, case), height=24)],
    )
    return [above, _photos(context, record), _who_handled(context, case)]


def _rescue_record(context: PrintContext, record: CaseRecord) -> list[Table]:
    case, word = record.case, context.labels("rescue_record")
    people = [context.filled(CASUALTY, each.answers) for each in record.people if each.entry]
    went = [
        " ".join(filter(None, map(person.shown, ("went", "hospital", "went_to"))))
        for person in people
        if "went" in person.answers
    ]
    sent = [word("went_to", place=place, count=went.count(place)) for place in dict.fromkeys(went)]
    above = boxes(
        *_where_and_when(context, case),
        [
            word("scene"),
            Cell(lines(telling.scene(context, case), telling.harm(context, record.people)), height=30),
        ],
        [
            word("went"),
            Cell(
                ticks(
                    dict.fromkeys(sent, True)
                    or dict.fromkeys(context.words("rescue_record.went_blank"), False)
                ),
                height=20,
            ),
        ],
    )
    named = [] if CASUALTY.name in context.closed_to_them else people
    rows = [[person.shown(key) for key in ("name", "phone", "state")] for person in named]
    names = listing(context.words("rescue_record.columns"), (3, 3, 2), rows, word("people"), blank_rows=4)
    return [above, names, *([_photos(context, record)] if record.photos else []), _who_handled(context, case)]


def _receiver(context: PrintContext, case: Case) -> str:
    relayed = case.source or case.caller or case.caller_phone
    return context.name(case.reporter_id) if relayed else context.t("paper.received_by_bot")


def _source(context: PrintContext, case: Case) -> str:
    return context.t(f"field.source.options.{case.source}" if case.source else "paper.first_hand")


def _kinds(context: PrintContext, case: Case, *listed: Category) -> str:
    other = "" if case.category in listed else telling.kind(context, case)
    options = {context.t(f"category.{each}"): each == case.category for each in listed}
    return ticks(options | {context.t("paper.other", what=other or "　　　"): bool(other)})


def _where_and_when(context: PrintContext, case: Case) -> list[list[str]]:
    word = context.labels("handling_record")
    return [
        [word("event"), context.event_name, word("happened_at"), context.moment(case.reported_at)],
        [word("place"), context.address(vars(case))],
        [word("grid"), context.grid(case.latitude, case.longitude)],
    ]


def _photos(context: PrintContext, record: CaseRecord) -> Table:
    """Photos of work in progress follow those from before it."""
    before = [context.photo(photo) for photo in record.photos if photo.stage == "before"]
    for photo in (photo for photo in record.photos if photo.stage == "during"):
        before.append(context.photo(photo, context.t("paper.handling_record.during")))
    after = [context.photo(photo) for photo in record.photos if photo.stage == "after"]
    rows = list(zip_longest(before or [Cell(height=70)], after))
    return listing(context.words("handling_record.photos"), (1, 1), rows)


def _who_handled(context: PrintContext, case: Case) -> Table:
    word = context.labels("handling_record")
    units = context.t.join(list(filter(None, [*case.units, case.passed_to])))
    return boxes(
        [word("units"), units, word("done_at"), context.moment(case.done_at)],
        [word("outcome"), lines(telling.handling(context, case), deployed(context.t, case))],
        [word("signer"), Cell(context.t("paper.office", township=context.township.name), height=14)],
    )


def _is_rescue(record: CaseRecord) -> bool:
    case = record.case
    return case.status not in UNCOUNTED and (case.life_at_risk or case.category == Category.TRAPPED)


def _is_grave(record: CaseRecord) -> bool:
    return _is_rescue(record) or bool(record.people or record.reports)


def _is_damage(record: CaseRecord) -> bool:
    return record.case.status not in UNCOUNTED and record.case.category != Category.TRAPPED


CASE_FORMS = {
    form.key: form
    for form in (
        CaseForm("control_slip", _control_slip),
        CaseForm("phone_record", _phone_record),
        CaseForm("immediate_report", county.immediate_report, _is_grave),
        CaseForm("handling_record", _handling_record, _is_damage, with_photos=True),
        CaseForm("rescue_record", _rescue_record, _is_rescue, with_photos=True),
    )
}
