"""The situation picture, sized for a phone. Call `draw_map` in a thread."""

import math
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from functools import partial

from bot.chat import clip
from bot.paperwork.map_canvas import AMBER, GREY, INK, NAVY, RED, XY, Canvas, stacked, width_of
from bot.paperwork.map_outline import Outline, outline
from bot.paperwork.map_panel import COLOURS, WIDTH, Panel, Viewport, colour_of
from bot.paperwork.map_situation import Situation
from bot.reading.id_numbers import mask_id_numbers
from bot.township.township import Township
from locales import Wording
from storage.cases import Urgency
from storage.categories import Category

_HEADER, _ROW, _TEXT = 84, 46, 27
_SMALL_VILLAGE = 50  # pixels across; less than its name takes
_MANY_SMALL, _WORTHWHILE_ZOOM = 8, 1.6

Mark = Callable[[Canvas, XY], None]


def draw_map(township: Township, situation: Situation, now: datetime) -> bytes:
    """A PNG."""
    t, land = township.t, outline(township.area)
    whole, close_up = _views(land)
    parts = [_header(township, situation, now), Panel(whole, land, situation, t, close_up).draw()]
    if close_up:
        caption = Canvas(WIDTH, 40, NAVY)
        caption.text((24, 20), t("map.close_up"), 24, "white", anchor="lm")
        parts += [caption, Panel(close_up, land, situation, t).draw()]
    return stacked([*parts, _footer(_legend(t, situation), _notes(t, situation, whole))])


def _views(land: Outline) -> tuple[Viewport, Viewport | None]:
    """The whole, and a close-up where many small villages huddle, as in a city's old quarter."""
    whole = Viewport(land["bounds"], 900)
    small = [
        village
        for village in land["villages"]
        if village["size"] * whole.scale < _SMALL_VILLAGE and whole.covers(village["centre"][::-1])
    ]
    if len(small) < _MANY_SMALL:
        return whole, None
    rim = 0.6 * max(village["size"] for village in small)
    longitudes, latitudes = zip(*(village["centre"] for village in small), strict=True)
    bounds = (min(longitudes) - rim, min(latitudes) - rim, max(longitudes) + rim, max(latitudes) + rim)
    close_up = Viewport(bounds, 720)
    if close_up.scale < _WORTHWHILE_ZOOM * whole.scale:
        return whole, None
    return Viewport(land["bounds"], 400), close_up


def _header(township: Township, situation: Situation, now: datetime) -> Canvas:
    t, local = township.t, township.local(now)
    background, ink = (AMBER, INK) if situation.drill else (NAVY, "white")
    time = t("map.time", time=f"{local.month}/{local.day} {local:%H:%M}")
    event = " ".join(mask_id_numbers(situation.event).split())
    title = (t("chat.drill") if situation.drill else "") + t(
        "map.title", town=township.area.town, event=event
    )
    while width_of(title, 38) > WIDTH - 80 - width_of(time, 30):
        title = clip(title, len(title) - 1)
    canvas = Canvas(WIDTH, _HEADER, background)
    canvas.text((24, _HEADER / 2), title, 38, ink, anchor="lm")
    canvas.text((WIDTH - 24, _HEADER / 2), time, 30, ink, anchor="rm")
    return canvas


def _footer(legend: list[tuple[Mark, str]], notes: list[tuple[str, str]]) -> Canvas:
    places, x, rows = [], math.inf, 0
    for _, words in legend:
        width = 48 + width_of(words, _TEXT)
        if x + width > WIDTH - 20:
            x, rows = 24, rows + 1
        places.append((x, _ROW * rows - 11))
        x += width + 26
    canvas = Canvas(WIDTH, _ROW * (rows + len(notes)) + 24, "white")
    for (x, y), (mark, words) in zip(places, legend, strict=True):
        mark(canvas, (x + 20, y))
        canvas.text((x + 48, y), words, _TEXT, anchor="lm")
    for row, (words, colour) in enumerate(notes, rows + 1):
        canvas.text((24, _ROW * row - 11), words, _TEXT, colour, anchor="lm")
    return canvas


def _legend(t: Wording, situation: Situation) -> list[tuple[Mark, str]]:
    """Only what is on this map. As dots, the rarer kinds cannot be told apart and share a line."""
    urgencies = Counter(spot.urgency for spot in situation.spots)
    kinds = Counter(
        Category.OTHER if situation.crowded and spot.category not in COLOURS else spot.category
        for spot in situation.routine
    )
    ranks = Counter(spot.rank for spot in situation.spots if spot.urgency == "rescue")
    keys: list[tuple[Mark, str, int]] = [
        (partial(Canvas.rescue, radius=19, rank=rank), t(f"urgency.{rank}"), ranks[rank]) for rank in Urgency
    ]
    for kind, count in kinds.most_common():
        badge = partial(Canvas.case, radius=17, colour=colour_of(kind), glyph=t(f"map.glyph.{kind}"))
        keys.append((badge, t(f"category.{kind}"), count))
    house = partial(Canvas.house, radius=16, glyph=t("map.glyph.shelter"))
    approximate = sum(spot.approximate for spot in situation.spots)
    keys += [
        (partial(Canvas.case, radius=12, colour="white", late=True), t("map.late"), urgencies["late"]),
        (partial(Canvas.doubt, radius=17), t("map.approximate"), approximate),
        (house, t("map.shelters"), len(situation.refuges)),
    ]
    return [(mark, f"{name} {count}") for mark, name, count in keys if count]


def _notes(t: Wording, situation: Situation, view: Viewport) -> list[tuple[str, str]]:
    """What the map cannot show, with the colour to say it in."""
    unplaced = [spot for spot in situation.spots if not view.place(spot.position)]
    counts = {
        "no_cases": (not situation.spots, INK),
        "unplaced_rescues": (sum(spot.urgency == "rescue" for spot in unplaced), RED),
        "real": (situation.real_cases, RED),
        "no_position": (sum(not spot.position for spot in unplaced), INK),
        "outside": (sum(spot.outside for spot in situation.spots), INK),
        "far": (sum(not spot.outside for spot in unplaced if spot.position), INK),
        "unplaced_shelters": (sum(not view.place(each.position) for each in situation.refuges), INK),
        "counts": (situation.crowded, GREY),
    }
    return [(t(f"map.note.{key}", count=count), ink) for key, (count, ink) in counts.items() if count]
