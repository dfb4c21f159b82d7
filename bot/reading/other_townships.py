"""Places outside the township: where the writer is, or where forwarded news comes from."""

import re
from collections.abc import Iterable, Iterator

from bot.reading.folding import Span, fold
from bot.reading.lexicon import Lexicon, any_of, words

_WRITER_IS_AT = re.compile(
    r"(?:我們?(?:本人|自己|人|現在|目前|這邊|都|也|還){0,3}|(?<!\w)(?:本人|人|報案人|家屬)(?:目前|現在)?)(?:是?在|住在?)"
)
_NOT_THERE = re.compile(
    r"(?:我們?|(?<!\w)(?:本人|報案人|家屬)|(?<!\w)(?=人?不在現場))(?:本人|人|現在|目前|都|也){0,2}[不沒]有?在(?:現場|家|那|當地|場)"
    r"|\bi(?:'m| am) (?:not there|away|out of town)"
)
_NAMESAKE = re.compile(
    r"[東西南北中一二三四五六七八九十]?(?:[路街巷橋]|大[道橋])(?![樹燈面])|銀行|商銀|公所|長|政府"
)
_ONLY_MENTIONED = re.compile(r"(?:[往從自由送回去到跟和與]|靠近|鄰近|[家住]在?|(?:兒子|女兒|家人)在)$")
_NOT_THE_SCENE = re.compile(r"的?(?:交界|方向|來的|人|[親朋遊女兒]|消防|支援|搜救)")
_REGION = re.compile(rf" ?(?:那邊|地區|山區|市區|大?地震|{any_of('flood.says')}|{any_of('landslide.says')})")


class OtherTownships:
    def __init__(self, county: str, town: str, townships: Iterable[tuple[str, str]]) -> None:
        """`townships` are the nation's, each as its county and town."""
        self._county, self._town = fold(county), fold(town)
        pairs = [(fold(county), fold(town)) for county, town in townships]
        self._counties = {county for county, _ in pairs}
        self._towns = {town for _, town in pairs if len(town) > 2}  # any campus has a 東區
        full = self._counties | self._towns
        self._names = Lexicon(
            {"stem": {name[:-1] for name in full}, "full": full, "away": words("voice.away")}
        )

    def writers_place(self, text: str) -> Iterator[Span]:
        """Where a folded text says that its writer is away, as in 我人在台北."""
        yield from (found.span() for found in _NOT_THERE.finditer(text))
        for found in _WRITER_IS_AT.finditer(text):
            rest = re.split(r"\W|[我他]", text[found.end() : found.end() + 16])[0]
            names = self._names.find(rest)
            if not names or names[0].start or (self._town and self._town[:-1] in rest):
                continue
            name = rest[: names[0].end]
            is_home = name in self._county or name in ("公司", "上班")
            is_common_word = names[0].meaning == "stem" and not self._is_county(name)
            if _NAMESAKE.match(rest, len(name)) or (
                (is_home or is_common_word) and rest not in self._alone(name)
            ):
                continue
            if name not in ("山上", "田中", "水上", "公館", "中正", "大樹", "新屋", "池上", "學甲"):
                yield found.start(), found.end() + (len(rest) if len(rest) <= len(name) + 3 else len(name))

    def is_named(self, text: str) -> bool:
        """Whether a folded text sets its incident in another township or county, and not in this one."""
        if not self._town or self._town in text:
            return False
        found = self._names.find(text)
        for word, following in zip(found, [*found[1:], None], strict=False):
            name, before = text[word.start : word.end], text[max(0, word.start - 4) : word.start]
            if word.meaning == "away" or name in self._county or name in self._town:
                continue
            if (
                _ONLY_MENTIONED.search(before)
                or _NAMESAKE.match(text, word.end)
                or _NOT_THE_SCENE.match(text, word.end)
            ):
                continue
            if word.meaning == "full":
                if not name.endswith("社區") or before.endswith("市"):
                    return True
            elif self._is_county(name) and (
                _REGION.match(text, word.end) or (following and following.start == word.end)
            ):
                return True
        return False

    def _is_county(self, stem: str) -> bool:
        return not self._counties.isdisjoint((stem + "縣", stem + "市"))

    @staticmethod
    def _alone(name: str) -> list[str]:
        return [name + ending for ending in ("", "上班", "工作", "這邊", "出差", "讀書")]
