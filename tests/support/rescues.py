"""Rescues and teams, made as people make them."""

import re


async def rescue(town, words, caller="王先生 0900000123"):
    await town.duty.say(f"代報 {caller} {words}")
    await town.duty.press("送出")
    return await town.case()


async def team_with_a_visitor(town, name="二號艇"):
    await town.duty.say(f"小隊 新增 {name}")
    code = re.search(r"^[A-Z2-9]{12}$", (await town.duty.press("邀請加入", on=name)).text, re.MULTILINE)[0]
    visitor = town.stranger("外援隊員")
    await visitor.say(code)
    visitor.code = code
    return visitor


def in_order(message, *words):
    places = [message.text.find(each) for each in words]
    return min(places) >= 0 and places == sorted(places)
