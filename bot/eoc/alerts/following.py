"""Takes in an alert, its update or its cancellation, in whatever order they are read."""

from bot.eoc.alerts.relevance import LocalInfo, applies, distinct
from bot.eoc.centre import Centre
from bot.reading.feeds.cap import Cap
from storage import alerts
from storage.alerts import Alert, AlertPart


async def take(centre: Centre, cap: Cap, parts: list[LocalInfo]) -> None:
    """Logs `alert.received` or `alert.lifted`, if there is anything that the township should hear."""
    if cap.status != "Actual" or cap.message_type not in ("Alert", "Update", "Cancel"):
        return
    db, seen = centre.db, await alerts.was_seen(centre.db, cap.identifier, cap.sent)
    follows_a_gap = bool(cap.references) and not await alerts.any_seen(db, cap.references)
    await alerts.mark_seen(db, [cap.identifier, *cap.references], cap.sent)
    earlier = await Alert.standing(
        db, cap.references if seen else [cap.identifier, *cap.references], cap.sent
    )
    if follows_a_gap and not earlier and cap.message_type != "Alert":
        before = await Alert.in_force_before(db, centre.now, cap.sent)
        earlier = [alert for alert in before if any(_continues(part, alert) for part in parts)]
    for alert in earlier:
        alert.ended = True
        await alert.save(db)
    ignored = centre.township.config.alerts.ignore
    current = [part for part in parts if part.expires > centre.now and part.info.event not in ignored]
    if not seen and applies(cap, [part for part in current if not part.lifts]):
        await _receive(centre, cap, distinct(current), earlier)
    elif earlier:
        await _lift(centre, earlier[-1], by_an_old_version=seen)


def _continues(part: LocalInfo, alert: Alert) -> bool:
    """Whether it is of the same kind, issuer and place, for when the version between them was missed."""
    areas = [*alert.areas, *(name for other in alert.other_parts for name in other.areas)]
    same_place = any(old.startswith(new) or new.startswith(old) for old in areas for new in part.areas)
    return same_place and (part.info.event, part.info.issuer) == (alert.event, alert.issuer)


async def _lift(centre: Centre, alert: Alert, *, by_an_old_version: bool) -> None:
    """A version that was itself replaced may have a successor in force, and then nothing is lifted."""
    if by_an_old_version and alert.event in [
        each.event for each in await Alert.in_force(centre.db, centre.now)
    ]:
        return
    if alert.level or alert.expires_at > centre.now:
        await centre.log("alert.lifted", None, alert_id=alert.id, headline=alert.headline)


async def _receive(centre: Centre, cap: Cap, parts: list[LocalInfo], earlier: list[Alert]) -> None:
    part, *others = parts
    info, (hazard, level) = part.info, part.activation or (None, None)
    alert = Alert(
        identifier=cap.identifier,
        is_update=bool(earlier),
        event=info.event,
        headline=_headline(centre, part),
        description=info.description,
        instruction=info.instruction,
        issuer=info.issuer,
        areas=part.areas,
        other_parts=[_stored(centre, other) for other in others],
        red_areas=[name for each in parts if each.is_red for name in each.areas],
        web=info.web,
        hazard=hazard,
        level=level,
        sent_at=cap.sent,
        expires_at=max(each.expires for each in parts if not each.lifts),
    )
    before = [*earlier, *await Alert.in_force(centre.db, centre.now)]
    same = any((old.gist, old.level) == (alert.gist, level) for old in before)
    graver = bool(level) and not any(old.level and level and old.level <= level for old in earlier)
    red_already = {name for old in before if old.event == alert.event for name in old.red_areas}
    await alert.add(centre.db)
    await centre.log(
        "alert.received",
        None,
        alert_id=alert.id,
        headline=alert.headline,
        repeats=same,
        graver=graver,
        turned_red=not red_already.issuperset(alert.red_areas),
    )


def _stored(centre: Centre, part: LocalInfo) -> AlertPart:
    words = {"description": part.info.description, "instruction": part.info.instruction}
    return AlertPart(headline=_headline(centre, part), areas=part.areas, **words)


def _headline(centre: Centre, part: LocalInfo) -> str:
    headline, grade = part.info.headline[:80], part.info.grade[:20]
    if not grade or headline.startswith(grade) or headline.endswith(grade):
        return headline
    return centre.township.t("alert.graded", headline=headline, grade=grade)
