"""Says a script's lines in a fresh township, and notes who was sent what, and when."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from storage.cases import Case
from storage.people import Role
from tests.support.town import QIXING, jpeg, township

DESK, CREW, SENDER, SAID = "desk", "crew", "sender", "said"
_AFTERWARDS, _LOOK_EVERY = 600, 30  # seconds
_EXTRAS = {
    "chief3": {"village": "文昌里"},
    "police": {"title": "警員"},
    "volunteer": {"title": "防災士"},
    "clerk": {"role": Role.DUTY, "unit": "民政組"},
}


@dataclass
class Line:
    second: float
    side: str  # whose phone it came to, or SAID for a line of the script
    text: str
    buttons: list[str]

    def __str__(self):
        return f"{self.second:4.0f} {self.side}: {self.text!r} {self.buttons or ''}"


@dataclass
class Played:
    transcript: list[Line]
    last_word: float  # the second at which the script ended
    given: list[Case]  # as they stood before it began
    cases: list[Case]  # all, as they stand at the end
    on_the_desk: str  # all that the desk's chats show at the end, with edits

    def sent_to(self, *sides):
        return [line for line in self.transcript if line.side in sides]


async def play(script):
    """A group is on LINE. The rest are shared between the platforms by their ids."""
    platform = "line" if script.group or sum(script.id.encode()) % 2 else "telegram"
    with tempfile.TemporaryDirectory() as folder:
        async with township(Path(folder), platform) as town:
            cast = _Cast(town)
            given = [await _file(town, cast, each) for each in script.given]
            speakers = {who: await cast.actor(who) for who in script.speakers}
            group = town.platform.group_chat("chiefs") if script.group else None
            given = [await town.case(case) for case in given]
            watcher = _Watcher(town, cast.sides(speakers.values(), group))
            for n, (who, pause, text) in enumerate(script.say):
                await watcher.wait(pause - 1)  # saying it takes the last second
                watcher.transcript.append(Line(watcher.second, SAID, f"{who}: {text}", []))
                await _say(speakers[who], text, group, n)
                watcher.look()
            last_word = watcher.second
            await watcher.wait(_AFTERWARDS)
            return Played(watcher.transcript, last_word, given, await town.cases(), watcher.shown_to(DESK))


class _Cast:
    def __init__(self, town):
        self.town = town
        self.actors = {"chief": town.chief, "chief2": town.neighbour, "commander": town.commander}
        self.leaders = {"環保組": town.cleaner, "工務組": town.builder, "防救組": town.rescuer}

    async def actor(self, who):
        n = len(self.actors)
        if who in _EXTRAS and who not in self.actors:
            self.actors[who] = await self.town.enrol(f"測試{n}", phone=f"09000002{n:02}", **_EXTRAS[who])
        elif who == "stranger" and who not in self.actors:
            self.actors[who] = self.town.stranger("Siti")
        assert who in self.actors, "a crew speaks, but no case is given"
        return self.actors[who]

    def sides(self, speakers, group):
        """What a speaker is sent counts as a reply, even if they are of the desk or a crew."""
        town = self.town
        return (
            dict.fromkeys([town.group, town.duty.chat, town.commander.chat], DESK)
            | dict.fromkeys([leader.chat for leader in self.leaders.values()], CREW)
            | dict.fromkeys([each.chat for each in speakers] + ([group] if group else []), SENDER)
        )


class _Watcher:
    def __init__(self, town, sides):
        self.town, self.sides, self.transcript, self._began = town, sides, [], town.clock.now()
        for screen in sides:
            screen.news()

    @property
    def second(self):
        return (self.town.clock.now() - self._began).total_seconds()

    def look(self):
        for screen, side in self.sides.items():
            self.transcript += [Line(self.second, side, new.text, new.labels) for new in screen.news()]

    async def wait(self, seconds):
        while seconds > 0:
            await self.town.wait(seconds=min(seconds, _LOOK_EVERY) - 1)  # it adds a second of its own
            self.look()
            seconds -= _LOOK_EVERY

    def shown_to(self, side):
        screens = [screen for screen in self.sides if self.sides[screen] == side]
        return "\n".join(message.text for screen in screens for message in screen.messages)


async def _file(town, cast, given):
    reporter, before = await cast.actor(given.by), len(await town.cases())

    async def filed():
        return len(await town.cases()) - before

    await reporter.say(given.text)
    for label in ("另一處", "送出"):
        if not await filed() and reporter.chat.last.button(label):
            await reporter.press(label)
    await town.wait(minutes=0 if await filed() else 4)
    assert await filed() == 1, f"{given.text} did not become one case"
    await town.approve(case := await town.case())
    case = await town.case(case)
    assert case.unit in cast.leaders, f"{given.text} went to a unit with nobody in it"
    cast.actors.setdefault("crew", cast.leaders[case.unit])
    if given.taken:
        await cast.leaders[case.unit].press("接案", on=case.number)
    await town.wait(minutes=1)
    return case


async def _say(actor, text, group, seed):
    match text:
        case "[photo]":
            await actor.show(jpeg(seed), where=group)
        case "[pin]":
            await actor.share(*QIXING, group)
        case _:
            await actor.say(text, group)
