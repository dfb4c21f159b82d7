"""Whether a typed address can be put on the map."""

from bot.doctor.finding import Finding, ok, warning
from bot.eoc.centre import Centre
from storage import plates

# The numbers of the counties' door plates on data.gov.tw.
_DATASETS = {
    "臺北市": 155472, "新北市": 168887, "桃園市": 157689, "臺中市": 169806, "臺南市": 120044,
    "高雄市": 172400, "新竹市": 157547, "新竹縣": 172380, "苗栗縣": 176511, "彰化縣": 170727,
    "雲林縣": 166201, "嘉義縣": 172873, "屏東縣": 170847, "臺東縣": 165619, "花蓮縣": 175221,
    "澎湖縣": 170852, "金門縣": 171571,
}  # fmt: skip


async def door_plates(centre: Centre) -> list[Finding]:
    area, counts = centre.township.area, await plates.count_by_village(centre.db)
    if not counts:
        if dataset := _DATASETS.get(area.county):
            return [warning("plates.none", county=area.county, dataset=dataset)]
        return [warning("plates.unlisted", county=area.county)]
    if bare := [name for name in area.village_names if name not in counts]:
        return [warning("plates.partly", count=sum(counts.values()), villages=centre.township.t.join(bare))]
    return [ok("plates.imported", count=sum(counts.values()))]
