"""Cases on LINE, alone and beside Telegram."""

from bot.eoc.people import invites
from storage.cases import Status
from storage.people import Person, Role
from tests.support.town import QIXING, jpeg, township


async def test_a_whole_case_runs_with_line_alone(town, line):
    case = await town.chief.report(photo=jpeg())
    await town.commander.press("核准", town.group)
    await town.cleaner.fill("接案", "完成")
    await town.cleaner.show(jpeg(1))
    await town.cleaner.fill("已鋸除", "送出")
    await town.duty.say("現況")
    await town.duty.press("結案", on=case.number)

    assert (await town.case()).status == Status.CLOSED
    assert "已鋸除" in town.chief.chat.last
    assert [chat for chat, _ in line.pushes] == [town.group.chat_id, town.cleaner.user, town.chief.user]


async def test_a_case_crosses_between_the_platforms(mixed):
    await mixed.chief.report(photo=jpeg())
    assert mixed.group.last.content
    await mixed.commander.press("核准", mixed.group)
    await mixed.cleaner.press("接案")

    assert "張隊長" in mixed.group.last
    assert mixed.platforms["line"].used == 1


async def test_someone_with_both_accounts_is_reached_on_telegram_until_they_block_it(mixed):
    await mixed.cleaner.say("/link")
    other_app = mixed.stranger(on="telegram")
    await other_app.say((await mixed.read(Person.get, mixed.cleaner.id)).invite_code)

    await mixed.approve(first := await mixed.chief.report())
    assert first.number in other_app.chat
    assert mixed.platforms["line"].used == 0

    mixed.platform.blocked.add(other_app.user)
    await mixed.approve(second := await mixed.chief.report("招牌", "招牌掉了"))
    assert second.number in mixed.cleaner.chat


async def test_a_press_on_an_old_card_answers_with_the_present_state(town):
    await town.chief.report()
    approve = town.group.last.button("核准")
    await town.commander.press(approve, town.group)
    await town.cleaner.press("接案")

    assert "處理中" in await town.deputy.press(approve, town.group)
    assert [line.kind for line in await town.log()].count("case.approved") == 1


async def test_a_group_press_without_a_user_id_is_not_obeyed(town, line):
    await town.chief.report()
    line.press(None, town.group.chat_id, town.group.last.button("核准"))
    await town.settle()

    assert "私訊" in town.group.last
    assert (await town.case()).status == Status.PENDING


async def test_the_first_commander_is_named_from_their_profile_and_invites_by_link(tmp_path):
    async with township(tmp_path, "line", cast=False) as town:
        async with town.app.services.context() as context:
            code = await invites.founding_code(context)
        mayor = town.stranger("周鎮長")
        assert "周鎮長" in await mayor.say(code)

        invite = await mayor.say("/link")
        (person,) = await town.read(Person.with_roles, [Role.COMMANDER])
        assert f"https://line.me/R/oaMessage/%40eoctest/?{person.invite_code}" in invite
        assert mayor.chat.find("QR").content.startswith(b"\xff\xd8")
        assert town.platform.used == 0


async def test_someone_who_blocks_the_bot_is_to_be_phoned_until_they_return(town, line):
    line.block(town.cleaner.user)
    await town.chief.report()
    assert "0900000003" in town.group.last

    line.unblock(town.cleaner.user)
    await town.approve(case := await town.case())
    assert case.number in town.cleaner.chat.last


async def test_a_block_that_arrives_after_its_unblock_is_ignored(town, line):
    line.block(town.cleaner.user)
    late = line.pending.pop()
    await town.wait(seconds=5)
    line.unblock(town.cleaner.user)
    await town.settle()
    await line.post(late)

    await town.approve(case := await town.chief.report())
    assert case.number in town.cleaner.chat


async def test_an_unblock_that_arrives_after_the_next_block_is_ignored(town, line):
    late = line.event(town.cleaner.user, town.cleaner.user, "follow")
    await town.wait(seconds=5)
    line.block(town.cleaner.user)
    await town.settle()
    await line.post(late)

    await town.chief.report()
    assert "0900000003" in town.group.last


async def test_cards_go_to_the_desk_once_the_bot_has_left_the_group(town, line):
    line.remove_bot(town.commander.user, town.group.chat_id)
    case = await town.chief.report()
    assert town.commander.chat.find(case.number, "核准")


async def test_a_rescue_reaches_the_desk_when_the_bot_left_the_group_unnoticed(town, line):
    line.blocked.add(town.group.chat_id)
    case = await town.chief.report("受困", "2人受困")
    assert town.duty.chat.find(case.number, "核准")


async def test_what_is_unsent_before_sending_is_erased(town, line):
    chief = town.chief.user
    await town.chief.say("/report")
    await town.chief.press("路樹")
    await town.chief.share(*QIXING)
    await town.chief.say("榕樹倒在路上")
    mistakes = [line.text(chief, chief, "榕樹"), line.photos(chief, chief, [jpeg()])]
    await town.settle()
    assert list(town.folder.photos.rglob("*.jpg"))

    for event in mistakes:
        line.unsend(event)
    await town.chief.press("送出")

    assert (await town.case()).description == "榕樹倒在路上"
    assert not list(town.folder.photos.rglob("*.jpg"))


async def test_what_is_unsent_after_sending_stays_on_record_with_a_note(town, line):
    await town.chief.say("/report")
    await town.chief.press("路樹")
    await town.chief.share(*QIXING)
    words = line.text(town.chief.user, town.chief.user, "榕樹倒在路上")
    await town.chief.press("送出")
    line.unsend(words)

    card = await town.commander.say(f"/case {(await town.case()).number}")
    assert "榕樹倒在路上" in card
    assert "收回" in card
