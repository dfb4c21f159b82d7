"""The register mechanism, on a register of lost pets that exists only here."""

import pytest

from bot.eoc import journal
from bot.eoc.rights import DESK, STAFF
from bot.flows.fields import IdNumber, Number, Text
from bot.flows.form import Form
from bot.handlers.core import forms
from bot.handlers.registers.listing import hub
from bot.handlers.registers.register import REGISTERS, Register
from bot.handlers.registers.subjects import CASE
from bot.handlers.registers.writing import declare
from bot.handlers.wiring import every_route
from bot.problem import Problem
from locales import LANGUAGES, wording
from storage.entries import Entry

PET = Form("pet", (Text("name", required=True), Number("legs"), IdNumber("owner")))
WORDS = {
    "form.pet.title": "走失寵物",
    "form.pet.legs.label": "腳數",
    "form.pet.owner.label": "飼主",
    "command.pets.keyword": "寵物",
    "command.pets.label": "寵物",
    "command.pets.help": "寵物",
}


async def at_most_eight_legs(turn, entry, before):
    if entry.answers.get("legs", 0) > 8:
        raise Problem("flow.not_a_whole_number", least=0, most=8)


@pytest.fixture(autouse=True)
def _pets(monkeypatch):
    commands = every_route().commands
    for language in LANGUAGES:
        for key, words in WORDS.items():
            monkeypatch.setitem(wording(language).sentences, key, words)
    monkeypatch.setattr("bot.handlers.core.commands._keywords", dict)  # or it would remember 寵物
    pets = Register(
        PET, headline=("name",), about=CASE, writers=STAFF, readers=DESK, hub="pets", saved=at_most_eight_legs
    )
    declare(pets)
    hub("pets", 90)
    yield
    del REGISTERS["pet"], forms.FORM_HOOKS["pet"], commands["pets"]


async def enter(actor, case, *answers):
    await actor.say("/pets")
    await actor.fill("走失寵物", "新增", case.number, *answers)
    return await actor.press("送出")


async def open_first(actor):
    await actor.say("/pets")
    return await actor.fill("走失寵物", "#1")


async def pets(town):
    return [entry.answers for entry in await town.read(Entry.of, "pet", None)]


async def test_an_entry_is_added_corrected_voided_and_restored_with_its_history(town):
    case = await town.chief.report()
    assert "已登記" in await enter(town.duty, case, "小黑", "3")

    await town.duty.fill("更正", "腳數", "4", "送出")
    assert await pets(town) == [{"name": "小黑", "legs": 4}]
    earlier = await town.duty.press("修改紀錄")
    assert "腳數：3 → 4" in earlier
    assert "吳值班" in earlier

    await town.duty.fill("看目前的內容", "作廢", "確定作廢")
    assert await pets(town) == []
    assert "已作廢" in await town.duty.press("看清單")
    await town.duty.fill("#1", "恢復")
    assert await pets(town) == [{"name": "小黑", "legs": 4}]

    logged = [line for line in await town.log() if line.kind.startswith("entry.")]
    assert [journal.tell(line, wording("zh-TW")) for line in logged] == [
        f"{verb}走失寵物 #1" for verb in ("登記", "更正", "作廢", "恢復")
    ]
    assert "小黑" not in str(logged)


async def test_two_people_correcting_at_once_both_keep_their_change(town):
    await enter(town.duty, await town.chief.report(), "小黑", "3")
    await town.duty.fill("更正", "腳數", "4")
    await open_first(town.commander)
    await town.commander.fill("更正", "姓名", "小白", "送出")

    warned = await town.duty.press("送出")

    assert "還沒存檔" in warned
    assert "小黑 → 小白" in warned
    assert await pets(town) == [{"name": "小白", "legs": 3}]
    await town.duty.press("送出")
    assert await pets(town) == [{"name": "小白", "legs": 4}]


async def test_an_entry_is_not_voided_on_the_strength_of_an_old_version(town):
    await enter(town.duty, await town.chief.report(), "小黑")
    await town.duty.press("作廢")
    await open_first(town.commander)
    await town.commander.fill("更正", "姓名", "小白", "送出")

    assert "剛剛有變動" in await town.duty.press("確定作廢")
    assert await pets(town) == [{"name": "小白"}]


async def test_a_refusal_after_saving_undoes_the_entry_and_keeps_the_draft(town):
    refused = await enter(town.duty, await town.chief.report(), "小黑", "9")

    assert "0 到 8" in refused
    assert await pets(town) == []
    await town.duty.fill("修改", "腳數", "4", "送出")
    assert await pets(town) == [{"name": "小黑", "legs": 4}]


async def test_a_writer_sees_only_their_own_entries_and_a_chief_none(town):
    case = await town.chief.report()
    await enter(town.duty, case, "小黑")
    await enter(town.cleaner, case, "小花")

    listed = await town.cleaner.press("看清單")

    assert "小花" in listed
    assert "小黑" not in listed
    assert "沒有" in await town.cleaner.press(town.duty.chat.last.button("更正"))
    assert "沒有" in await town.chief.press(town.duty.chat.last.button("看清單"))
    assert not (await town.chief.say("/menu")).button("寵物")


async def test_entries_are_shown_only_in_private_and_id_numbers_are_masked(town):
    await enter(town.duty, await town.chief.report(), "小黑", "A123456789")

    await town.commander.press(town.duty.chat.last.button("看清單"), town.group)

    assert "小黑" not in town.group
    opened = await town.commander.press("#1")
    assert "飼主" in opened
    assert "A123456789" not in opened


async def test_a_long_register_is_paged_searched_and_reached_from_its_case(telegram_town):
    town = telegram_town
    case = await town.chief.report()
    await enter(town.duty, case, "狗0號")
    for number in range(1, 10):
        await town.duty.fill("再登記一筆", f"狗{number}號", "送出")

    await town.duty.say(f"/case {case.number}")
    first_page = await town.duty.fill("詳情", "走失寵物")
    assert "共 10 筆" in first_page
    assert "狗1號" not in first_page
    assert "狗1號" in await town.duty.press("更多")
    found = await town.duty.fill("搜尋", "狗7", "送出")
    assert "找到 1 筆" in found
    assert found.button("狗7號")
