"""The kinds of incident, and how EMIC, the national system, names them."""

from enum import StrEnum


class Category(StrEnum):
    TREE = "tree"
    SIGNBOARD = "signboard"
    TRAPPED = "trapped"
    FLOOD = "flood"
    UTILITY = "utility"
    BUILDING = "building"
    ROAD = "road"
    LANDSLIDE = "landslide"
    BRIDGE = "bridge"
    WATERWORKS = "waterworks"
    VEHICLE = "vehicle"
    FIRE = "fire"
    POLLUTION = "pollution"
    RAIL = "rail"
    OTHER = "other"


# EMIC has no type for trapped people: such a case takes its cause's type, if that is known.
EMIC_TYPES = {
    Category.TREE: "路樹災情",
    Category.SIGNBOARD: "廣告招牌災情",
    Category.TRAPPED: "其他災情",
    Category.FLOOD: "積淹水災情",
    Category.UTILITY: "民生、基礎設施災情",
    Category.BUILDING: "建物毀損",
    Category.ROAD: "道路、隧道災情",
    Category.LANDSLIDE: "土石災情",
    Category.BRIDGE: "橋梁災情",
    Category.WATERWORKS: "水利設施災情",
    Category.VEHICLE: "車輛、交通事故",
    Category.FIRE: "火災",
    Category.POLLUTION: "環境汙染",
    Category.RAIL: "鐵路、高鐵捷運災情",
    Category.OTHER: "其他災情",
}
