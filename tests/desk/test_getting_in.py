"""Who gets to the desk, and for how long."""

from datetime import UTC, datetime, timedelta

from bot.eoc.people import roster
from storage.people import Person, Role
from tests.support.command import eocbot
from tests.support.desk import office_of
from tests.support.telegram import Refused
from tests.support.town import township


async def test_a_link_is_for_staff_works_once_and_lasts_a_shift(office):
    town, visitor = office.town, await office.visitor()
    assert "/desk/" not in (await town.chief.say("/desk")).text
    assert "/desk/" not in (await town.duty.say("/desk", town.group)).text
    for path in ("setup", "changes", "untold", "ground", "cases/1", "media/1/small"):
        await visitor.get(path)
        assert visitor.status == 401, path
    for path in ("search", "understand", "paper", "call", "act", "team", "acknowledge", "item", "print"):
        await visitor.post(path, words="中山路1號樹倒")
        assert visitor.status == 401, path
    assert "代碼" in (await visitor.post("enter", (await town.duty.say("/board")).text[-14:]))["problem"]

    code, clerk = await office.code_for(town.duty), await office.visitor()
    await clerk.post("enter", code.lower())
    assert (await clerk.get("setup"))["me"]["name"] == "吳值班"
    assert "用過" in (await visitor.post("enter", code))["problem"]
    await town.wait(hours=town.app.services.township.config.shifts.hours)
    await clerk.get("changes")
    assert clerk.status == 401


async def test_a_session_ends_with_the_role_or_on_request(office):
    town = office.town
    builder, duty, deputy = [await office.sign_in(each) for each in (town.builder, town.duty, town.deputy)]
    async with town.app.services.context() as context:
        person = await Person.get(context.db, town.builder.id)
        await roster.change(context, None, person.model_copy(update={"role": Role.MEMBER}))
    await town.duty.press("登出")
    await deputy.post("leave")
    for clerk in (builder, duty, deputy):
        await clerk.call("中山路1號樹倒")
        assert clerk.status == 401
    assert not await town.cases()


async def test_a_request_from_another_site_or_the_last_clerks_tab_changes_nothing(office):
    clerk, call = await office.sign_in(office.town.duty), {"words": "中山路1號樹倒"}
    for headers, status in (
        ({}, 403),
        ({"X-Desk": "", "Sec-Fetch-Site": "same-site"}, 403),
        ({"X-Desk": str(office.town.deputy.id)}, 401),
    ):
        assert (await clerk.http.post("call", json=call, headers=headers)).status == status
    assert not await office.town.cases()
    assert "default-src 'none'" in (await clerk.http.get(office.address)).headers["Content-Security-Policy"]


async def test_with_no_chat_a_clerk_signs_in_files_assigns_prints_and_sees_whom_to_phone(tmp_path):
    async with township(tmp_path, start=datetime.now(UTC)) as town, office_of(town) as office:
        assert "指揮官" in eocbot(town.folder.root, "desk", "link", "陳里長", fails=True)
        town.platform.refusals["*"] = Refused(502, "Bad Gateway")
        clerk = await office.visitor()
        await clerk.post("enter", eocbot(town.folder.root, "desk", "link", "吳值班"))
        await clerk.call("中山路12號 一樓淹水 2人受困")
        for _ in range(4):
            town.clock.advance(timedelta(seconds=15))
            await town.app.settle()
        assert "0900000005" in (await clerk.get("untold"))["text"]
        await clerk.post("team", name="一號艇")
        await clerk.act("give", 1, team=1)
        await clerk.call("中華路5號 樹倒")
        assert (await clerk.post("print", form="control_slip", cases=[1, 2])).startswith(b"%PDF")
        assert (await clerk.rows())[1]["team"] == "一號艇"
