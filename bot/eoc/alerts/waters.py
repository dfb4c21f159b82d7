"""Which of a typhoon warning's sea areas are a county's waters. The warning gives only their names.

The table is read off the map, not from an official list. A county near a dividing line has both areas,
and one with no coast has its neighbours'.
"""

_COUNTIES = {
    "臺灣北部海面": "基隆 臺北 新北 桃園 宜蘭 連江",
    "臺灣東北部海面": "基隆 臺北 新北 宜蘭 花蓮",
    "臺灣東南部海面": "花蓮 臺東 屏東",
    "臺灣東半部海面": "基隆 臺北 新北 宜蘭 花蓮 臺東 屏東",
    "臺灣海峽北部": "臺北 新北 桃園 新竹 苗栗 臺中 彰化 南投 雲林 澎湖 金門 連江",
    "臺灣海峽南部": "彰化 南投 雲林 嘉義 臺南 高雄 屏東 澎湖 金門",
    "巴士海峽": "屏東 臺東",
}
_ALL_AROUND = "臺灣附近各海面"


def are_waters_of(county: str, sea_area: str) -> bool:
    """A name may be narrower than the table's, as 巴士海峽東部 is, or wider, as 臺灣海峽 is."""
    name = sea_area.replace("台", "臺")
    if "臺灣海峽" in name and "臺灣海峽北" not in name and "臺灣海峽南" not in name:
        name += "臺灣海峽北部 臺灣海峽南部"
    return _ALL_AROUND in name or any(
        area in name and county[:2] in counties.split() for area, counties in _COUNTIES.items()
    )
