"""How long the sentence reader, which runs on the event loop, takes to load, and to split and read."""

import time
from datetime import UTC, datetime
from timeit import timeit

SENTENCE = "10分鐘前七星里中山路二段100號前淹水五十公分，2大1小受困"
AWKWARD = (
    "無人受困",
    "沖走",
    "中山路1號",
    "樹倒",
    "阿嬤",
    "1點",
    "一",
    "23.55 ",
    " ",
    "地點:",
    "公所",
    "1號、",
    "狗被困",
)


def main() -> None:
    began = time.process_time()
    from bot.reading.reports.sentence import Reader

    reader = Reader(["七星里"], {})
    print(f"loading: {(time.process_time() - began) * 1000:.0f} ms")

    def milliseconds(text: str, times: int) -> float:
        def read() -> None:
            reader.split(text)
            reader.read(text, datetime.now(UTC))

        return timeit(read, timer=time.process_time, number=times) * 1000 / times

    print(f"a sentence: {milliseconds(SENTENCE, 500):.2f} ms")
    for length in (1000, 4000):
        slowest = max(milliseconds((piece * length)[:length], 1) for piece in AWKWARD)
        print(f"{length} characters, at worst: {slowest:.0f} ms")


if __name__ == "__main__":
    main()
