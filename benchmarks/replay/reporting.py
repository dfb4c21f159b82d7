"""Someone files one row, answering whatever the bot asks from it."""

import re

_MOST_ANSWERS = 12
_LONGEST = 1500  # characters of one cell; a platform refuses a much longer message


async def file(actor, row, t, *, caller="", last_resort=""):
    """With a `caller`, as a phone call typed in. `last_resort` is the place given when the row has none."""
    place, text = row.place[:_LONGEST], row.text[:_LONGEST]
    words = "，".join(filter(None, ["" if place in text else place, text, caller]))
    seen = await actor.say(f"{'代報' if caller else '通報'} {words}".strip())
    if row.position and not caller:
        seen = await actor.share(*row.position)
    places = [*filter(None, [place]), last_resort]
    for _ in range(_MOST_ANSWERS):
        if not (screen := next((each for each in reversed(seen) if _is_the_form(each)), None)):
            return
        if button := _answer(screen, row, t):
            seen = await actor.press(button)
        elif places:
            seen = await actor.say(places.pop(0))


def button_for(message, pattern):
    """The first whose data begins so."""
    return next((button for button in message.buttons if re.match(pattern, button.data or "")), None)


def _is_the_form(message):
    """A receipt is not, unless it asks about danger."""
    is_a_receipt = button_for(message, "follow_up:")
    return button_for(message, "danger:") or (button_for(message, "f:") and not is_a_receipt)


def _answer(screen, row, t):
    """The button to press. None when the bot wants the place typed."""
    if row.rescue and (alarm := button_for(screen, r"danger:\d+:1")):
        return alarm
    is_a_list = screen.button(t("report.send_all"))
    if row.rescue and is_a_list and t("flow.call_119") not in screen:
        return button_for(screen, r"f:\d+:resume$")  # only a single report can be called a rescue
    if not row.rescue and t("report.if_in_danger") in screen:
        return button_for(screen, r"danger:\d+:0")
    if button_for(screen, r"f:\d+:choose:category:"):
        return button_for(screen, rf"f:\d+:choose:category:{row.category}$") or _next_page(screen)
    return button_for(screen, "another_place:") or button_for(screen, r"f:\d+:send$")


def _next_page(screen):
    return [button for button in screen.buttons if ":page:" in (button.data or "")][-1]
