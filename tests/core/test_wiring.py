"""A slip in the wiring stops the start, and a listener's fault costs no case."""

import ast
import copy
from collections import Counter
from dataclasses import replace
from typing import get_args

import pytest

from bot.flows.choices import YesNo
from bot.flows.forms import intake
from bot.handlers import order
from bot.handlers.core.routes import Interest
from bot.handlers.registers.register import REGISTERS
from bot.handlers.wiring import every_route, slips
from locales import wording
from storage.cases import Status
from storage.kinds import LogKind
from tests.paperwork.files import fetch_for
from tests.support.command import ROOT


@pytest.fixture
def routes():
    real = every_route()
    return replace(real, **{name: copy.copy(table) for name, table in vars(real).items()})


async def forgotten(*_):
    """A handler that `order` does not list."""


def test_a_listener_on_a_kind_that_is_never_logged(routes):
    routes.listeners[order.LISTENERS[0]] = Interest(("case.dispached",), essential=False)
    assert "case.dispached" in "".join(slips(routes))


def test_a_handler_left_out_of_its_list(routes):
    routes.listeners[forgotten] = Interest(("case.reported",), essential=False)
    routes.status_parts[forgotten] = None
    assert ["forgotten" in slip for slip in slips(routes)] == [True] * 2


def test_a_misspelt_deadline(routes):
    routes.deadlines["drafts"] = routes.deadlines.pop("draft")
    assert len(list(slips(routes))) == 2


def test_a_register_with_an_unknown_headline_or_hub(routes, monkeypatch):
    with pytest.raises(ValueError, match="nmae"):
        replace(REGISTERS["casualty"], headline=("nmae",))
    monkeypatch.setitem(REGISTERS, "casualty", replace(REGISTERS["casualty"], hub="causalties"))
    assert "causalties" in "".join(slips(routes))


def test_every_kind_of_log_line_has_its_words_and_no_others_do():
    worded = {key.removeprefix("log.") for key in wording("en").sentences if key.startswith("log.")}
    assert worded == set(get_args(LogKind))


def test_no_two_classes_share_a_name():
    modules = [
        ast.parse(path.read_bytes()) for top in ("bot", "storage") for path in (ROOT / top).rglob("*.py")
    ]
    names = Counter(node.name for module in modules for node in module.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.faulty
async def test_a_listener_that_raises_cannot_veto_a_rescue(town, monkeypatch):
    async def broken(context, line):
        await context.log("note.added", None, words="half done")
        raise RuntimeError

    listeners = {broken: Interest(("case.*",), essential=False)} | every_route().listeners
    monkeypatch.setattr(every_route(), "listeners", listeners)
    case = await town.chief.report("受困", "2人受困在二樓")

    assert case.status == Status.ASSIGNED
    assert town.group.find("2人受困在二樓", "核准")
    assert town.rescuer.chat.find("2人受困在二樓", "接案")
    assert sum("系統異常" in message for message in town.duty.chat.news()) == 1
    assert "half done" not in [line.words for line in await town.log()]


async def test_a_new_question_shows_on_the_card_the_order_and_the_form(town, monkeypatch):
    monkeypatch.setitem(vars(intake.REPORT), "fields", (YesNo("crane"), *intake.REPORT.fields))
    monkeypatch.setitem(wording("zh-TW").sentences, "field.crane.label", "需要吊車")
    await town.chief.fill("通報", "中華路5號路樹倒了")
    await town.chief.fill("是", "送出")
    await town.approve(case := await town.case())

    assert "需要吊車：是" in town.group
    assert "需要吊車：是" in town.cleaner.chat
    assert "需要吊車：是" in await fetch_for(town.duty, case, "受理案件管制單")
