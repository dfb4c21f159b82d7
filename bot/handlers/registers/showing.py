"""One entry, and its earlier versions."""

from bot.chat import Button, Message, clip, lines, press, rows
from bot.eoc.registers import entries
from bot.flows.form import Answers, Filled
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button
from bot.handlers.registers.register import Register, readable
from bot.handlers.registers.subjects import Subject
from bot.problem import Problem
from storage.entries import Entry, Revision
from storage.people import Person

_ROOM = 3000  # characters, for an entry's answers


@button("entry")
async def open_entry(turn: Turn, entry_id: int) -> None:
    await turn.reply(await entry_message(turn, *await readable(turn, entry_id)))


@button("entry_version")
async def open_version(turn: Turn, entry_id: int, version: int) -> None:
    """An earlier version in full, and what was done to it."""
    register, subject, entry = await readable(turn, entry_id)
    t, revisions = turn.t, await Revision.of(turn.db, entry.id)
    if not 0 <= version < len(revisions):
        raise Problem("chat.old_button")
    revision = revisions[version]
    following = [*(each.answers for each in revisions), entry.answers][version + 1]
    earlier = entry.model_copy(update={"answers": revision.answers})
    steps = [press(t("register.earlier"), "entry_version", entry.id, version - 1)] if version else []
    if version + 1 < len(revisions):
        steps.append(press(t("register.later"), "entry_version", entry.id, version + 1))
    change = lines(await signature(turn, revision), differences(turn, register, revision.answers, following))
    message = Message(
        title=t("register.version", title=heading(turn, register, subject, entry), version=version + 1),
        text="\n\n".join([_fitted(register.filled(turn, earlier).summary(), _ROOM // 2), change]),
        buttons=[*rows(steps, 2), [press(t("register.current"), "entry", entry.id)]],
        drill=subject.drill,
    )
    await turn.redraw(message)


async def entry_message(
    turn: Turn, register: Register, subject: Subject, entry: Entry, remark: str = ""
) -> Message:
    revisions, author = await Revision.of(turn.db, entry.id), await Person.get(turn.db, entry.author_id)
    record = lines(
        turn.t("register.signed.added", name=author.name, time=turn.time(entry.made_at)),
        await signature(turn, revisions[-1]) if revisions else "",
    )
    answers = _fitted(register.filled(turn, entry).summary(), _ROOM - len(remark))
    return Message(
        title=heading(turn, register, subject, entry),
        text="\n\n".join(
            filter(None, [remark, lines(await state_of(turn, register, entry), answers), record])
        ),
        buttons=await _buttons(turn, register, subject, entry, len(revisions)),
        drill=subject.drill,
    )


def heading(context: Context, register: Register, subject: Subject, entry: Entry) -> str:
    return " ".join(filter(None, [subject.name, register.title(context), f"#{entry.serial}"]))


def headline(context: Context, register: Register, entry: Entry) -> str:
    filled = register.filled(context, entry)
    parts = [clip(" ".join(filled.shown(key).split()), 30) for key in register.headline]
    return "｜".join(filter(None, parts))


async def state_of(context: Context, register: Register, entry: Entry) -> str:
    if entry.voided:
        return context.t("register.is_voided")
    return await register.state(context, entry) if register.state else ""


async def signature(context: Context, revision: Revision) -> str:
    editor = await Person.get(context.db, revision.editor_id)
    return context.t(
        f"register.signed.{revision.change}", name=editor.name, time=context.time(revision.made_at)
    )


def differences(context: Context, register: Register, old: Answers, new: Answers) -> str:
    before, after = (Filled(register.form, answers, context.township, context.now) for answers in (old, new))
    blank = context.t("register.blank")
    changes = [
        context.t(
            "register.difference",
            label=after.label(field),
            old=clip(before.shown(field.key), 40) or blank,
            new=clip(after.shown(field.key), 40) or blank,
        )
        for field in register.form.fields
        if old.get(field.key) != new.get(field.key)
    ]
    return _fitted(changes, _ROOM // 2)


def _fitted(parts: list[str], room: int) -> str:
    """The longest lines give way first."""
    longest = room
    while longest > 20 and sum(min(len(part), longest) + 1 for part in parts) > room:
        longest = longest * 9 // 10
    return lines(*(clip(part, longest) for part in parts))


async def _buttons(
    turn: Turn, register: Register, subject: Subject, entry: Entry, version: int
) -> list[list[Button]]:
    t, changes = turn.t, []
    own = await register.actions(turn, entry) if register.actions and not entry.voided else []
    if register.may_change(turn, subject, entry):
        if not entry.voided:
            changes.append(press(t("register.correct"), "entry_correct", entry.id))
        if await entries.may_void(turn, turn.person, entry):
            move = "restore" if entry.voided else "void"
            changes.append(press(t(f"register.{move}"), f"entry_{move}", entry.id, version))
    if version:
        changes.append(press(t("register.history"), "entry_version", entry.id, version - 1))
    onward = [press(t("register.list"), "entries", register.name, subject.handle, 0)]
    if register.may_write(turn, subject) and (entry.voided or not register.single):
        onward.insert(
            0, press(t("register.add_another"), "entry_add", register.name, register.key_to_add(subject))
        )
    return [*rows(own, 2), onward, *rows(changes, 3), *([[subject.home]] if subject.home else [])]
