"""What the model learns from: the fictional sentences in tools/speech/, and labelled real calls."""

import random
import tomllib
from pathlib import Path

from tools.measure_reader import calls, digest, label_of, read, reports

SPEECH = Path(__file__).with_name("speech")
OLDER_SPEECH = [Path(__file__).with_name("training_speech.toml"), Path("tests/reading/plain_speech.toml")]
_ROUTINE_CALLS, _ROUTINE_REPORTS = 650, 150  # a sample: they are alike, and long
_COMPOSED_CHINESE, _COMPOSED_OTHERS = 130, 14  # sets of four, in each epoch
_ROUTINE_KINDS = ("路樹災情", "民生、基礎設施災情", "廣告招牌災情")
_ROADS = "中山路 中正路 復興路 光復路 民族路 斗苑路 三民街 文昌路 大同街 新生路 河濱街 和平路二段".split()  # noqa: SIM905
_ENGLISH_ROADS = ("Zhongshan Road", "Fuxing Rd", "Minzu Street")
_FILLERS = ("你好", "不好意思", "里長", "喂", "報告", "麻煩一下", "雨好大", "停電了", "路樹倒了", "這邊淹水")

Labelled = dict[str, bool]  # each text, and whether it tells of danger


def by_kind(file: Path) -> dict[tuple[str, str], list[str]]:
    """A file of tools/speech/, by label and kind."""
    tables = tomllib.loads(file.read_text("utf-8"))
    return {(label, kind): text.splitlines() for label in tables for kind, text in tables[label].items()}


def fictional() -> Labelled:
    found: Labelled = {}
    for file in OLDER_SPEECH:
        for label, sentences in tomllib.loads(file.read_text("utf-8")).items():
            found |= dict.fromkeys(sentences, label != "safe")
    for name in ("danger.toml", "harmless.toml"):
        for (label, _), sentences in by_kind(SPEECH / name).items():
            found |= dict.fromkeys(sentences, label == "danger")
    apart = {text for sentences in by_kind(SPEECH / "apart.toml").values() for text in sentences}
    return {text: danger for text, danger in found.items() if text not in apart}


def real(folder: Path) -> Labelled:
    """Every rescue, every text with a rescue's words, and a sample of the rest. None that is held out."""
    worded = (folder / "rescue_texts.txt").read_text("utf-8").splitlines()
    called = sorted({row.text for row in calls(folder, held_out=False)}, key=digest)
    routine = sorted(
        {text for text, kind in reports(folder, held_out=False) if kind in _ROUTINE_KINDS}, key=digest
    )
    texts = [
        *worded,
        *(
            text
            for n, text in enumerate(called)
            if n < _ROUTINE_CALLS or label_of(text) == "rescue" or read(text).danger
        ),
        *(text for text in routine[:_ROUTINE_REPORTS] if not read(text).danger),
    ]
    held_out = {row.text for row in calls(folder, held_out=True)}
    return {
        text: label_of(text) == "rescue"
        for text in texts
        if label_of(text) != "unclear" and text not in held_out
    }


def composed(dice: random.Random) -> Labelled:
    """New sentences from the pieces in patterns.toml."""
    found: Labelled = {}
    for language, listed in tomllib.loads((SPEECH / "patterns.toml").read_text("utf-8")).items():
        for _ in range(_COMPOSED_CHINESE if language == "chinese" else _COMPOSED_OTHERS):
            one = {name: dice.choice(pieces.split("|")) for name, pieces in listed.items()}
            mishap, harm = one["people"] + one["mishaps"], one["people"] + one["harms"]
            found |= {
                one["now"].format(mishap): True,
                dice.choice(listed["now"].split("|")).format(harm): True,
            }
            found[one["not_now"].format(dice.choice([mishap, harm]))] = False
            found[dice.choice([one["things"] + one["mishaps"], one["people"] + one["calms"]])] = False
    return found


def is_for_checking(text: str) -> bool:
    """A tenth is not learnt from, so that thresholds can be chosen on it."""
    return int(digest(text), 16) % 10 == 7


def varied(text: str, dice: random.Random) -> str:
    """With an address, a greeting or other punctuation, so that none of those comes to stand for a label."""
    is_chinese, number = any("一" <= each <= "鿿" for each in text), dice.randint(1, 300)
    if is_chinese:
        text = text.replace(" ", dice.choice([" ", "，", ""]))
    if dice.random() < 0.3:
        place = f"{dice.choice(_ROADS)}{number}號"
        if not is_chinese and dice.random() < 0.6:
            place = f"No. {number} {dice.choice(_ENGLISH_ROADS)}"
        text = dice.choice([f"{place} {text}", f"{place}，{text}", f"{text} {place}"])
    elif is_chinese and dice.random() < 0.15:
        text = f"{dice.choice(_FILLERS)} {text}"
    return text + dice.choice(["", "", "", "", "", "!", "。"])
