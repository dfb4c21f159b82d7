"""One view of the land with its marks: the whole township, or a close-up of where its villages are small."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from bot.chat import clip
from bot.paperwork.map_canvas import GREY, NAVY, TEAL, XY, Box, Canvas, Space, width_of
from bot.paperwork.map_outline import Outline, Patch, Point
from bot.paperwork.map_situation import Marker, Position, Refuge, Situation
from locales import Wording
from storage.cases import Urgency
from storage.categories import Category

WIDTH = 1024  # the most that LINE shows
COLOURS = {Category.TREE: "#2e7d32", Category.FLOOD: "#1565c0", Category.SIGNBOARD: "#8e24aa"}
_MOST_NAMED_SHELTERS = 8
_MARGIN = 36
_RESCUE, _BADGE, _HOUSE = 31, 18, 19  # radii
_SIZES = {Urgency.CRITICAL: 1.25, Urgency.URGENT: 1, Urgency.CAN_WAIT: 0.8}  # for eyes that miss the colours
_TINTS = ("#fffdf0", "#eff7e9", "#fdf1e7", "#f4f0fb", "#ffffff")


@dataclass(frozen=True)
class Viewport:
    """Some degrees of the earth, fitted into a picture as wide as WIDTH."""

    bounds: Box  # west, south, east, north
    tallest: int

    @cached_property
    def scale(self) -> float:
        """Pixels to a degree of latitude."""
        west, south, east, north = self.bounds
        across = (east - west) * self._squeeze
        return min((WIDTH - 2 * _MARGIN) / across, (self.tallest - 2 * _MARGIN) / (north - south))

    @cached_property
    def height(self) -> int:
        return max(360, round((self.bounds[3] - self.bounds[1]) * self.scale) + 2 * _MARGIN)

    def xy(self, point: Point) -> XY:
        west, south, east, north = self.bounds
        scale = self.scale
        return (
            WIDTH / 2 + (point[0] - (west + east) / 2) * self._squeeze * scale,
            self.height / 2 - (point[1] - (south + north) / 2) * scale,
        )

    def place(self, position: Position | None) -> XY | None:
        """None for what is not in view."""
        if position is None:
            return None
        x, y = self.xy(position[::-1])
        return (x, y) if 12 <= x <= WIDTH - 12 and 12 <= y <= self.height - 12 else None

    def covers(self, position: Position | None) -> bool:
        west, south, east, north = self.bounds
        return position is not None and south <= position[0] <= north and west <= position[1] <= east

    @cached_property
    def _squeeze(self) -> float:
        """A degree east is shorter than one north."""
        return math.cos(math.radians(self.bounds[1]))


class Panel:
    """What its `close_up` covers is left to that, but for rescues and plain dots."""

    def __init__(
        self,
        view: Viewport,
        outline: Outline,
        situation: Situation,
        t: Wording,
        close_up: Viewport | None = None,
    ) -> None:
        self._view, self._close_up, self._situation, self._t = view, close_up, situation, t
        self._villages = sorted(outline["villages"], key=lambda village: village["size"])
        self._canvas = Canvas(WIDTH, view.height, "#e3eaf1")
        self._space = Space((4, 4, WIDTH - 4, view.height - 4))

    def draw(self) -> Canvas:
        """Room is given out from the most important down, and painted the other way round."""
        canvas, rescues = self._canvas, self._rescue_groups()
        worst = {at: min(spot.rank for spot in spots) for at, spots in rescues.items()}
        radii = {at: _RESCUE * _SIZES[rank] for at, rank in worst.items()}
        for at, radius in radii.items():
            self._space.take(at, 1.8 * radius, 1.8 * radius)
        self._land()
        shelters = [
            (self._beside(place, 2.3 * _HOUSE, 64) or place, refuge)
            for refuge in self._situation.refuges
            if (place := self._view.place(refuge.position)) and self._is_ours(refuge.position)
        ]
        badges = self._dots_or_badges()
        self._village_names()
        for at, spot in badges:
            glyph = self._t(f"map.glyph.{spot.category}")
            canvas.case(at, _BADGE, colour_of(spot.category), glyph, late=spot.urgency == "late")
            if spot.approximate:
                canvas.doubt(at, _BADGE + (13 if spot.urgency == "late" else 8))
        for at, refuge in shelters:
            self._shelter(at, refuge, named=len(shelters) <= _MOST_NAMED_SHELTERS)
        for at, spots in sorted(rescues.items(), key=lambda group: -worst[group[0]]):  # the worst on top
            canvas.rescue(at, radii[at], len(spots), worst[at])
            if any(spot.approximate for spot in spots):
                canvas.doubt(at, radii[at] + 13)
        return canvas

    def _is_ours(self, position: Position | None) -> bool:
        return not (self._close_up and self._close_up.covers(position))

    def _rescue_groups(self) -> dict[XY, list[Marker]]:
        """Those that would hide each other become one mark with their number."""
        groups: dict[XY, list[Marker]] = {}
        for spot in self._situation.spots:
            if spot.urgency == "rescue" and (at := self._view.place(spot.position)):
                near = next((other for other in groups if math.dist(at, other) < 1.7 * _RESCUE), at)
                groups.setdefault(near, []).append(spot)
        return groups

    def _land(self) -> None:
        for village in reversed(self._villages):  # a large one may surround a small one
            for ring in village["rings"]:
                points = [self._view.xy(point) for point in ring]
                self._canvas.polygon(points, _TINTS[village["tint"]])
                self._canvas.line(points, "#7d8b9c", 1.5)
        side = min(4, max(1.5, self._view.scale / 10_000))  # about 11 m
        self._canvas.specks([self._view.xy(point) for point in self._situation.plates], side, "#b4bcc7")
        if self._close_up:
            west, south, east, north = self._close_up.bounds
            corners = [(west, south), (west, north), (east, north), (east, south), (west, south)]
            self._canvas.line([self._view.xy(corner) for corner in corners], NAVY, 3)

    def _dots_or_badges(self) -> list[tuple[XY, Marker]]:
        """Paints a dot for each case that has no room for a badge near its place, and returns the others."""
        routine, badges = self._situation.routine, []
        for spot in sorted(routine, key=lambda spot: spot.urgency == "late"):
            if not (at := self._view.place(spot.position)):
                continue
            late, wanted = (
                spot.urgency == "late",
                self._is_ours(spot.position) and not self._situation.crowded,
            )
            if wanted and (moved := self._beside(at, _BADGE * (2.9 if late else 2.2), 56)):
                badges.append((moved, spot))
            else:
                radius = 7 if len(routine) < 300 else 4
                self._canvas.case(at, radius * (0.8 if late else 1), colour_of(spot.category), late=late)
                if spot.approximate:
                    self._canvas.doubt(at, radius + 6)
        return badges

    def _beside(self, at: XY, size: float, reach: float) -> XY | None:
        if moved := self._space.find(at, size, size, reach):
            self._tether(at, moved, size / 2)
        return moved

    def _tether(self, at: XY, moved: XY, slack: float) -> None:
        """What had to make way keeps a line to where it belongs."""
        if math.dist(at, moved) > slack:
            self._canvas.line([at, moved], GREY, 1.5)
            self._canvas.disc(at, 3, GREY)

    def _village_names(self) -> None:
        """Smaller villages choose first: a large one has room to spare."""
        crowded = self._situation.crowded
        counts = Counter(spot.village for spot in self._situation.spots if crowded)
        labels = [label for each in self._villages if (label := self._label(each, counts[each["name"]]))]
        for at, words, size in labels:  # after all the lines, so that none crosses a name
            self._canvas.label(at, words, size, plate=crowded)

    def _label(self, village: Patch, cases: int) -> tuple[XY, str, int] | None:
        middle = village["centre"][::-1]
        if not (centre := self._view.place(middle)) or not self._is_ours(middle):
            return None
        extent = village["size"] * self._view.scale
        words = f"{village['name']} {cases}" if cases else village["name"]
        size = 27 if extent > 130 or len(self._villages) <= 20 else 22
        if not (at := self._space.find(centre, width_of(words, size) + 8, size + 6, 280)):
            return None
        self._tether(centre, at, max(size, extent / 2))
        return at, words, size

    def _shelter(self, at: XY, refuge: Refuge, *, named: bool) -> None:
        self._canvas.house(at, _HOUSE, self._t("map.glyph.full" if refuge.full else "map.glyph.shelter"))
        words = self._t("map.shelter", name=clip(refuge.name, 10), people=refuge.people)
        if named and (beside := self._space.find(at, width_of(words, 22) + 8, 28, 64)):
            self._canvas.label(beside, words, 22, TEAL, plate=self._situation.crowded)


def colour_of(category: Category) -> str:
    return COLOURS.get(category, "#6d4c41")
