"""Places outside the township: where the writer is, or where forwarded news comes from."""

import re
from collections.abc import Iterable, Iterator

from bot.reading.folding import Span, fold
from bot.reading.lexicon import Lexicon, any_of, words

_WRITER = r"(?:我們?|(?<!\w)(?:本人|報案人|家屬|人))(?:本人|自己|人|現在|目前|這邊|都|也|還){0,3}"
_WRITER_IS_AT = re.compile(rf"{_WRITER}(?:是?在|住在?)(?P<place>[^\W我他]{{2,12}})")
_AWAY = (
    rf"{_WRITER}在\w{{0,6}}?(?:開會|上班|值班|出差)"
    r"|(?<!\w)不在現場|\bi(?:'m| am) (?:not there|away|out of town)"
)
_NAMESAKE = re.compile(
    r"[東西南北中一二三四五六七八九十]?(?:[路街巷橋]|大[道橋])(?![樹燈面])|銀行|商銀|公所|長|政府"
)
_ONLY_MENTIONED = re.compile(r"(?:[往從自由送回去到跟和與]|靠近|鄰近|[家住]在?|(?:兒子|女兒|家人)在)\Z")
_NOT_THE_SCENE = re.compile(r"的?(?:交界|方向|來的|人|[親朋遊女兒]|家[人屬]|報案|消防|支援|搜救|11[09])")
_REGION = re.compile(rf" ?(?:那邊|地區|山區|市區|大?地震|{any_of('flood.says')}|{any_of('landslide.says')})")


class OtherTownships:
    def __init__(self, county: str, town: str, townships: Iterable[tuple[str, str]]) -> None:
        """`townships` are the nation's, each as its county and town."""
        self._county, self._town = fold(county), fold(town)
        here = "|".join(filter(None, ["現場|家|那|當地|場", re.escape(self._town[:-1])]))
        self._not_here = re.compile(rf"{_WRITER}[不沒]有?在(?:{here})|{_AWAY}")
        pairs = [(fold(county), fold(town)) for county, town in townships]
        counties = {county for county, _ in pairs}
        towns = {town for _, town in pairs if len(town) > 2}  # any campus has a 東區
        self._names = Lexicon(
            {
                "town": {name[:-1] for name in towns} - set(words("voice.not_towns")),
                "county": {name[:-1] for name in counties},
                "in full": counties | towns,
                "away": words("voice.away"),
            }
        )

    def writers_place(self, text: str) -> Iterator[Span]:
        """Where a folded text says that its writer is not at the scene, as in 我人在台北."""
        yield from (found.span() for found in self._not_here.finditer(text))
        for found in _WRITER_IS_AT.finditer(text):
            place, names = found["place"], self._names.find(found["place"])
            if not names or names[0].start or (self._town and self._town[:-1] in place):
                continue
            name, rest = place[: names[0].end], place[names[0].end :]
            is_ambiguous = names[0].meaning == "town" or name in self._county
            if not _NAMESAKE.match(rest) and not (is_ambiguous and rest not in ("", "工作", "這邊", "讀書")):
                yield found.start(), found.end() - (len(rest) if len(rest) > 3 else 0)

    def find(self, text: str) -> Span | None:
        """Where a folded text sets its incident in another township or county, without naming this one."""
        if not self._town or self._town in text:
            return None
        found = self._names.find(text)
        starts = {word.start for word in found}
        for start, end, kind in found:
            name, before = text[start:end], text[max(0, start - 4) : start]
            if name in self._county or name in self._town or _ONLY_MENTIONED.search(before):
                continue
            if _NAMESAKE.match(text, end) or _NOT_THE_SCENE.match(text, end):
                continue
            if kind == "in full" and (not name.endswith("社區") or before.endswith("市")):
                return start, end
            if kind == "county" and (end in starts or _REGION.match(text, end)):
                return start, end
        return None
