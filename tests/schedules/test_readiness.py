"""A unit's own readiness checklist."""

from storage.entries import Entry
from tests.support.activation import open_event


async def test_a_unit_with_its_own_checklist_is_asked_that_and_the_rest_the_usual_six(telegram_town):
    town = telegram_town
    await town.configure('# [reports.checklists]\n# "工務組"', '[reports.checklists]\n"工務組"')
    event = await open_event(town)
    await town.wait(minutes=61)
    assert "・抽水機試運轉" in town.builder.chat.find("防災整備檢查表")
    assert "通訊錄" in town.cleaner.chat.find("防災整備檢查表")

    await town.cleaner.press("全部正常")
    await town.builder.press("全部正常")
    sent = await town.builder.fill("更正或加報", "有待改善的", "沙包存量", "選好了", "明天補 200 包", "送出")

    assert "待改善：沙包存量" in sent
    usual, own, _ = (each.answers for each in await town.read(Entry.of, "readiness", event.id))
    assert (len(usual), set(own)) == (6, {"checklist", "all_ready"})
