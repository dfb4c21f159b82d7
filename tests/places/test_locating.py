"""From what people type to a position, and from a pin to an address."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.places import locate, nearest_address
from bot.eoc.places.locating import _is_elsewhere
from bot.reading.places.house_numbers import split_plate, tidy
from bot.reading.places.pole_codes import find_poles
from bot.reading.places.streets import StreetReader
from bot.township.atlas import area_of
from bot.township.distances import metres_between
from storage.shelters import Shelter
from tests.support.plates import at, import_plates, row

EXACT = {
    "中山路一段100號": (500, 0),
    "521彰化縣北斗鎮西德里5鄰中山路 1段 １００ 號3樓前面": (500, 0),
    "中山路一段一百零二號旁路樹倒了": (510, 0),
    "中山路一段二三號": (115, 0),
    "中山路兩段廿號": (1100, 0),
    "中山路100號": (500, 0),  # only one section has it
    "No. 100, Sec. 1, Zhongshan Rd.": (500, 0),
    "中山路一段100前": (500, 0),
    "中山路一段100、102號": (500, 0),
    "中山路一段100有人受困": (500, 0),
    "中山路一段上，靠近100號": (500, 0),
    "中山路一段(100號-7-11門口)": (500, 0),
    "中山路一段100號-三信商銀": (500, 0),
    "中山路一段100號-2人受困": (500, 0),
    "崩山里52之9號": (1500, 500),  # once a village
    "中山路一段100至120號": (500, 0),
    "中山路一段100號-2樓": (500, 0),
    "中山路一段25號4樓之3": (125, 0),
    "中山路一段3號路樹倒塌": (15, 0),
    "中山路一段26-9號": (130, 150),
    "中山路一段26號之九": (130, 150),
    "中山路一段26至9號": (130, 150),
    "中山路一段28之2": (140, 150),
    "中山路一段臨168號": (900, 300),
    "中山路一段八十巷六弄三號": (300, 120),
    "田中鎮公所轉報：長興街20號": (600, 200),
    "長興20號": (600, 200),
    "三號路三百五十一號": (0, 900),
    "大道路132巷45號": (0, 1100),
    "七巧新村5號": (0, 1300),
    "東光里-三民街8號": (300, 1300),
    "崩山52之9號": (1500, 500),
    "七星里3鄰崩山庄52號之9": (1500, 500),
    "大新里崩山7號": (1500, 1500),
    "大新村30號": (1520, 1500),
    "萡仔寮12號": (1800, 1500),
    "新生里108號": (2000, 0),
    "新生108號": (2000, 0),
    "新生里溪底108號": (2000, 0),
    "新生里2鄰9號": (2000, 900),
    "中山路與長興街口": (600, 5),
    "長興中山路口紅綠燈不亮": (600, 5),
}
APPROXIMATE = {
    "中山路一段50號": (250, 0),
    "中山路一段100之3號": (500, 0),
    "中山路一段204號": (1000, 0),
    "中山路一段120巷5號": (600, 0),
    "中山路一段80巷": (400, 100),
    "中山路一段80巷口": (400, 0),
    "長興街淹水50公分": (600, 300),
    "長興街3棵樹倒了": (600, 300),
    "長興街7-11前面": (600, 300),
    "中山路一段50號樹倒，我住長興街20號": (250, 0),
    "崩山52號": (1500, 500),
    "七星里崩山30號": (1500, 500),  # 大新里's 崩山30號 is a kilometre away
    "新生里110號": (2000, 0),
}
UNKNOWN = (
    *("", "路樹倒了", "西德里", "和平路5號", "新生里和平路108號", "中山南路100號", "中山路三段100號"),
    *(
        "中山路一段9999號",
        "田中鎮中山路一段100號",
        "台北市長興街20號",
        "崩山國小",
        "往長興街方向",
        "常新路樹倒了",
        "1之" * 999,
    ),
)


async def test_an_address_is_found_however_it_is_written(centre):
    for wordings, approximate, within in ((EXACT, False, 2), (APPROXIMATE, True, 25)):
        for text, metres in wordings.items():
            found = await locate(centre, text)
            assert [(each.approximate, each.respelt) for each in found] == [(approximate, False)], text
            assert metres_between(found[0].position, at(*metres)) < within, text


async def test_what_is_not_known_is_not_guessed(centre):
    assert not {text: found for text in UNKNOWN if (found := await locate(centre, text))}


async def test_a_road_of_the_same_sound_is_a_question(centre):
    for text in ("常興街20號", "長新街二十號", "長興路20號", "新長興街20號", "?興街20號"):
        [found] = await locate(centre, text)
        assert (found.label, found.village, found.respelt) == ("長興街20號", "光復里", True)


async def test_an_address_in_two_places_is_asked_about_until_the_village_is_known(centre):
    async def labels(text, village=None):
        return sorted(each.label for each in await locate(centre, text, village))

    assert await labels("崩山7號") == await labels("崩山7號", "西德里") == ["七星里崩山7號", "大新里崩山7號"]
    assert await labels("崩山7號", "七星里") == await labels("七星里崩山7號", "大新里") == ["七星里崩山7號"]
    assert await labels("中山路20號") == ["光復里中山路二段20號", "西德里中山路一段20號"]
    assert await labels("9號", "新生里") == ["新生里1鄰9號", "新生里2鄰9號"]


async def test_a_village_and_a_number_choose_the_likeliest_hamlet(empty):
    hamlets = [("東光", 5), ("倒茄苳", 5), ("山腳", 5), ("", 6), ("山腳", 6)]
    rows = [row("東光里", 300 * n, 0, f"{number}號", hamlet=name) for n, (name, number) in enumerate(hamlets)]
    await import_plates(empty, rows)
    for text, label, is_a_question in (
        ("東光里5號", "東光里東光5號", True),
        ("東光里茄苳5號", "東光里倒茄苳5號", True),
        ("東光里6號", "東光里6號", False),
        ("冬光里6號", "東光里6號", True),
    ):
        assert [(each.label, each.respelt) for each in await locate(empty, text)] == [(label, is_a_question)]


def test_a_township_of_a_like_name_is_not_ours():
    def is_elsewhere(text, township):
        return _is_elsewhere(StreetReader(["中山路"], [], []).read(text), area_of(township))

    assert is_elsewhere("安南區中山路5號", "臺南市南區")
    assert is_elsewhere("台南市東區中山路5號", "嘉義市東區")
    assert not is_elsewhere("台南市南區中山路5號", "臺南市南區")


async def test_a_pin_has_its_nearest_address(centre):
    assert await nearest_address(centre, *at(299, 130)) == "中山路一段80巷6弄3號"
    assert await nearest_address(centre, *at(1490, 520)) == "七星里崩山52之9號"
    assert await nearest_address(centre, *at(0, 900)) == "三號路351號"  # without the owner's name
    assert await nearest_address(centre, *at(1100, 900)) is None


async def test_a_shelter_is_a_place_by_its_everyday_name(empty):
    latitude, longitude = at(700, 700)
    await Shelter(name="彰化縣立螺青國民小學(禮堂)", latitude=latitude, longitude=longitude).add(empty.db)
    [found] = await locate(empty, "螺青國小後門淹水")
    assert found.position == (latitude, longitude)


async def test_with_nothing_imported_only_a_pole_in_the_township_is_placed(empty):
    assert not await locate(empty, "中山路一段100號")
    assert await nearest_address(empty, *at(0, 0)) is None
    [pole] = await locate(empty, "北斗高幹42右4 k3880,gc07電線掉落")
    assert metres_between(pole.position, at(828, 63)) < 1
    assert pole.label == "電桿 K3880 GC07"
    assert not await locate(empty, "K8380 GC07")


@pytest.mark.parametrize(
    ("code", "position"), [("G7825 FB24", (24.06682, 120.84018)), ("M9618,AD2100", (23.13178, 120.19590))]
)
def test_real_poles(code, position):
    [pole] = find_poles(code)
    assert metres_between(pole[1:], position) < 30


@given(
    st.lists(st.sampled_from([*"一十百零之-號巷弄段鄰樓附臨 0129?(中", "中山路", "崩山", "七星里"])).map(
        "".join
    )
)
def test_any_jumble_can_be_read(text):
    said = StreetReader(["中山路1段", "崩山"], ["七星里"], ["彰化縣"]).read(text)
    assert all(0 <= mention.start < mention.end <= len(said.text) for mention in said.mentions)
    assert (parts := split_plate(tidy(text))) is None or parts[1].number > 0
