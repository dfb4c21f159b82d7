"""The township's people, all fictional. They keep to the storm's own times, whatever the bot sends them.

They give their orders by typing, as in `核准 115-0001`, so that they need no message to have reached them.
"""

import bisect
import itertools
import random
from datetime import timedelta

from benchmarks.replay import reporting
from storage.cases import Case, Status
from storage.people import Role
from tests.support.activation import open_event
from tests.support.town import TAIPEI

SILENT_UNITS = ("主計組", "財政組", "治安組", "衛生組", "電信維修組", "自來水維修組", "國軍組")
_OF_THREE = ("防救組", "工務組", "環保組", "電力維修組", "民政組")  # the other ten units have two people
_TURN, _ASLEEP = timedelta(hours=8), range(1, 5)
_AT_ONCE = 40  # case numbers in one message
minutes = lambda count: timedelta(minutes=count)  # noqa: E731


class People:
    def __init__(self, stage, storm):
        self.stage, self.storm, self.township = stage, storm, stage.app.services.township
        self.everyone, self.units, self.chiefs = [], {}, []
        self.filed = []  # each row, with the ids of the cases that it became
        self._phones = (f"09{n:08}" for n in itertools.count())
        self._tellings_before = []  # for each of those, the id of the last telling before it
        self._rows, self._rescues = {}, set()  # the row of each case; those known to be rescues
        self._answered, self._read = set(), 0

    async def play(self):
        stage, storm = self.stage, self.storm
        await self._enrol()
        stage.platform.flood_control = True
        stage.platform.deliveries.clear()
        stage.plan(storm.opens_at, self._open)
        for n, row in enumerate(storm.rows):
            stage.plan(row.reported_at, self._report, n, row)
        await stage.run(storm.ends_at, self._notice)

    @property
    def on_duty(self):
        return self.officers[(self.stage.now - self.storm.opens_at) // _TURN % 3]

    async def _enrol(self):
        stage, villages = self.stage, itertools.cycle(self.township.area.village_names)
        self.commander = stage.commander = await self._join("指揮官", Role.COMMANDER)
        self.deputy = await self._join("副指揮官", Role.DEPUTY)
        self.officers = [await self._join(f"值班{n}", Role.DUTY) for n in "甲乙丙"]
        for unit in self.township.config.units:
            self.units[unit] = [await self._join(f"{unit}長", Role.LEADER, unit=unit)]
            for n in "甲乙" if unit in _OF_THREE else "甲":
                self.units[unit].append(await self._join(f"{unit}員{n}", Role.MEMBER, unit=unit))
        for n in range(15):
            self.chiefs.append(await self._join(f"里長{n + 1}", Role.REPORTER, village=next(villages)))
        stage.group = stage.platform.group_chat("the EOC group")
        await self.commander.say("/eoc", stage.group)

    async def _join(self, name, role, **post):
        actor = await self.stage.enrol(name, role=role, phone=next(self._phones), **post)
        actor.role, actor.unit, actor.village = role, post.get("unit"), post.get("village")
        self.everyone.append(actor)
        return actor

    async def _open(self):
        stage = self.stage
        await open_event(stage, "重播")
        await self.on_duty.say("簽到")
        for unit in [unit for unit in self.units if unit not in SILENT_UNITS]:
            for actor in self.units[unit]:
                stage.plan(stage.now + minutes(20 + actor.id / 2), actor.say, "簽到")
        stage.plan(self.storm.opens_at + _TURN, self._change_turns, self.on_duty)
        stage.plan(stage.now, self._look, random.Random(0))

    async def _change_turns(self, leaving):
        await self.on_duty.say("簽到")
        await leaving.say("簽退")
        self.stage.plan(self.stage.now + _TURN, self._change_turns, self.on_duty)

    async def _look(self, chance):
        if self.stage.now.astimezone(TAIPEI).hour not in _ASLEEP:
            waiting = [each.number for each in await self.stage.read(_undecided)]
            for start in range(0, len(waiting), _AT_ONCE):
                await self.commander.say("核准 " + " ".join(waiting[start : start + _AT_ONCE]))
        self.stage.plan(self.stage.now + minutes(chance.uniform(10, 20)), self._look, chance)

    async def _report(self, n, row):
        chief = self.chiefs[n // 5 % 15]
        actor, caller = (chief, "") if n % 5 == 4 else (self.on_duty, f"報案人王先生 電話0911{n:06}")
        self._tellings_before.append(await self.stage.read(_last_telling))
        await reporting.file(
            actor, row, self.township.t, caller=caller, last_resort=f"{chief.village}活動中心"
        )
        self.filed.append((row, []))

    def _report_of(self, telling_id):
        """A telling may go to the desk, or become a case, after later reports have come."""
        return self.filed[bisect.bisect_left(self._tellings_before, telling_id) - 1 if telling_id else -1]

    async def _take_up_cases(self):
        """New ones, and any that has become a rescue."""
        for case in await self.stage.read(_new_or_untaken_rescues, max(self._rows, default=0)):
            if case.id not in self._rows:
                self._rows[case.id], ids = self._report_of(await self.stage.read(_telling_of, case.id))
                ids.append(case.id)
            elif case.id in self._rescues:
                continue
            self._rescues |= {case.id} if case.life_at_risk else set()
            take_at, finish_at = self._times(case, self._rows[case.id])
            self.stage.plan(take_at, self._work, case.id, finish_at, case.life_at_risk)

    def _times(self, case, row):
        """When its crew takes it, and when it finishes."""
        now, finish_at = self.stage.now, row.finished_at or row.reported_at + timedelta(days=1)
        if case.life_at_risk:
            return now + timedelta(seconds=20), min(finish_at, row.reported_at + timedelta(hours=2))
        take_at = row.started_at or finish_at - timedelta(hours=1)
        return max(min(take_at, finish_at), self.storm.opens_at + timedelta(hours=12)), finish_at

    async def _work(self, case_id, finish_at, as_a_rescue):
        """The case's next step. One that is still to be approved is looked at again shortly."""
        now, case = self.stage.now, await self.stage.read(Case.get, case_id)
        crew = self.on_duty if case.unit in (None, *SILENT_UNITS) else self.units[case.unit][1]
        match case.status if as_a_rescue == (case_id in self._rescues) else None:
            case Status.PENDING:
                next_at = now + minutes(5)
            case Status.ASSIGNED:
                await crew.say(f"接案 {case.number}")
                next_at = max(finish_at, now + minutes(1))
            case Status.ACCEPTED:
                if all_out := (await crew.say(f"完成 {case.number}")).button("全部救出"):
                    await crew.press(all_out)
                next_at = now + minutes(random.Random(case_id).uniform(5, 20))
            case Status.DONE:
                await self.on_duty.say(f"結案 {case.number}")
                return
            case _:
                return
        self.stage.plan(next_at, self._work, case_id, finish_at, as_a_rescue)

    async def _notice(self):
        """After each step of the play."""
        await self._take_up_cases()
        deliveries = self.stage.platform.deliveries
        answering = {a.user: a for a in self.everyone if a is not self.deputy and a.unit not in SILENT_UNITS}
        for delivery in deliveries[self._read :]:
            for message in delivery.messages if delivery.chat in answering else ():
                self._answer(answering[delivery.chat], message)
        self._read = len(deliveries)

    def _answer(self, actor, message):
        """Callouts, scheduled reports that take one press, and what the desk is asked to confirm."""
        choices = [("acknowledge:", 3), ("owed_confirm:|owed_nothing:", 10)]
        if item := reporting.button_for(message, "unconfirmed_danger:"):
            row, _ = self._report_of(int(item.data.split(":")[1]))
            routine = [("unconfirmed_dismiss:", 5), (r"unconfirmed_danger:\d+:0", 1)]
            choices = [(r"unconfirmed_danger:\d+:1", 1)] if row.rescue else routine
        for pattern, wait in choices:
            if button := reporting.button_for(message, pattern):
                self._press_once(actor, button, wait)
                return
        for button in message.buttons:
            if (button.data or "").startswith("unconfirmed:"):  # a list of them, each to be opened
                self._press_once(actor, button, 0)

    def _press_once(self, actor, button, wait):
        if (subject := tuple(button.data.split(":")[:2])) not in self._answered:
            self._answered.add(subject)
            self.stage.plan(self.stage.now + minutes(wait), actor.press, button)


async def _last_telling(db):
    return await db.value("SELECT ifnull(max(id), 0) FROM tellings")


async def _telling_of(db, case_id):
    return await db.value("SELECT min(id) FROM tellings WHERE case_id = ?", case_id)


async def _new_or_untaken_rescues(db, last_id):
    untaken = "SELECT id FROM cases WHERE status = 'assigned' AND life_at_risk = 1"
    ids = await db.run(f"SELECT id FROM cases WHERE id > ? UNION {untaken}", last_id)
    return await Case.among(db, [case_id for (case_id,) in ids]) if ids else []


async def _undecided(db):
    sql = "SELECT id FROM cases WHERE decided_at IS NULL AND status IN ('pending', 'assigned', 'accepted')"
    return await Case.among(db, [row[0] for row in await db.run(sql)])
