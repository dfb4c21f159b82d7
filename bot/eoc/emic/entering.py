"""Our cases that EMIC lacks, in its own fields and categories. It takes no upload, so a clerk enters them."""

import re
from collections import Counter
from datetime import timedelta

from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from storage import emic
from storage.cases import Case, Status
from storage.events import Event

COLUMNS = (
    *("number", "CASE_DT", "COUNTY_N", "TOWN_N", "CASE_LOC", "COORDINATE", "DISASTER_MAIN_TYPE"),
    *("DISASTER_SUB_TYPE", "CASE_DESCRIPTION", "CASE_STATUS", "INJURED_NO", "DEATH_NO", "TRAPPED_NO"),
    "MISSING_NO",
)
_RECENT = timedelta(days=7)  # for cases outside any event
_STATUSES = {Status.PENDING: "未指派", Status.ASSIGNED: "待處理", Status.ACCEPTED: "處理中"}
# The first sub-type whose pattern the description holds, or else 其他. An empty pattern always fits.
_SUB_TYPES = {
    "路樹災情": {"路樹傾斜": "傾斜|歪斜", "樹枝斷裂": "樹枝|斷枝|枝幹", "路樹倒塌": ""},
    "廣告招牌災情": {"廣告招牌欲墜": "欲墜|搖晃|鬆[脫動]|懸|[快要]掉|hanging", "廣告招牌掉落": ""},
    "積淹水災情": {
        "地下道淹水": "地下道|涵洞",
        "房屋地下室淹水": "地下室",
        "房屋積淹水": "[住民]宅|[住店]家|家[裡中]|屋|[一1]樓|客廳",
        "道路積淹水": "[路街巷]",
        "地區積淹水": "",
    },
    "民生、基礎設施災情": {
        "交通號誌損壞": "號誌|紅綠燈",
        "路燈故障": "路燈",
        "瓦斯管線毀損": "瓦斯",
        "自來水管破裂、毀損": "水管",
        "自來水停水": "停水|沒水",
        "電線短路、起火": "短路|火花|起火",
        "電線掉落、垂落": "[電纜]線[^桿杆]{0,3}[掉垂]",
        "電線（桿）毀損": "電[線纜桿杆]",
        "電力停電": "停電|[沒斷跳無]電|電力",
        "電信停話": "電話|網路|電信|訊號",
    },
    "建物毀損": {
        "電梯受困": "電梯",
        "圍牆倒塌(含籬及鐵皮)": "圍[牆籬]",
        "鷹架倒塌": "鷹架",
        "水塔損壞": "水塔",
        "建物屋頂掀飛(含鐵皮及非鐵皮屋頂)": "屋頂.{0,4}[掀飛吹]",
        "建物半倒": "半倒",
        "建物全倒": "全倒",
    },
    "道路、隧道災情": {
        "土石流阻斷": "土石流",
        "道路落石": "落石",
        "路基流失": "路基|[掏淘]空",
        "邊坡坍方": "邊坡|坍方",
    },
    "土石災情": {"土石流": "土石流", "堰塞湖": "堰塞湖", "土石崩落": ""},
    "橋梁災情": {"橋梁斷裂": "斷", "橋墩基礎沖刷": "橋墩", "河川水位達警戒水位及封閉橋梁": "封[橋閉]|警戒"},
    "水利設施災情": {"堤防毀損": "堤|護岸", "抽水站受災": "抽水站", "水閘門故障": "閘門|水門"},
    "車輛、交通事故": {"車禍": "車禍|撞", "車輛因災毀損": "壓|泡水|砸"},
    "火災": {"建築物": "屋|住宅|樓|工廠|倉庫", "車輛、船艇": "車|船"},
    "環境汙染": {"環境汙染": ""},
    "其他災情": {
        "人員落水": "落水|溺水|落海",
        "救護送醫案件": "送醫|救護",
        "請求（協助）疏散撤離": "撤離|疏散",
        "溪水暴漲": "暴漲",
    },
}


async def not_entered(centre: Centre) -> list[int]:
    """Of the current or latest event."""
    event = await centre.event() or await Event.latest(centre.db)
    return await emic.not_entered(centre.db, event.id if event else None, centre.now - _RECENT)


async def in_emic_terms(centre: Centre, case: Case) -> dict[str, str | int]:
    """By `COLUMNS`. The caller's name and phone are no part of it, since EMIC publishes its list."""
    area, counts = centre.township.area, Counter[str]()
    for loss in await tallies.casualties_of(centre.db, case):
        counts[loss.kind] += loss.count
    address = case.address or case.near_address
    values = (
        case.number,
        f"{centre.township.local(case.reported_at):%Y/%m/%d %H:%M}",
        area.county,
        area.town,
        address
        if not case.village or case.village in address or area.town in address
        else case.village + address,
        "" if case.latitude is None else f"{case.longitude:.6f},{case.latitude:.6f}",
        case.emic_type,
        sub_type(case.emic_type, f"{case.description} {case.answers.get('sign', '')}"),
        case.description,
        _STATUSES.get(case.status, "已處理"),
        counts["seriously_injured"] + counts["lightly_injured"],
        counts["dead"],
        counts["trapped"],
        counts["missing"],
    )
    return dict(zip(COLUMNS, values, strict=True))


def sub_type(main_type: str, words: str) -> str:
    patterns = _SUB_TYPES.get(main_type, {})
    return next((name for name, pattern in patterns.items() if re.search(pattern, words)), "其他")
