"""Gives a case's address its position and village, and its pin the nearest address. A pin always wins."""

from bot.eoc.centre import Centre
from bot.eoc.places.locating import locate, nearest_address
from storage.cases import Report


async def complete(centre: Centre, report: Report) -> None:
    """Fills in the report's position and village from its address, or its nearest address from its pin.

    An address that fits two places gets no position. One read by its sound alone is approximate.
    """
    if report.position_source == "pin" and report.latitude is not None and report.longitude is not None:
        report.near_address = await nearest_address(centre, report.latitude, report.longitude) or ""
    elif report.address and len(found := await locate(centre, report.address, report.village)) == 1:
        (place,) = found
        is_rough = place.approximate or place.respelt
        report.latitude, report.longitude = place.position
        report.position_source = "approximate" if is_rough else "address"
        report.village = (report.village if is_rough else None) or place.village or report.village
