"""Decides which waiting cards share one message."""

from collections.abc import Callable

from bot.delivery.handlers import ViewTraits
from storage.outbox import Outgoing


def merge(rows: list[Outgoing], room: int, traits: Callable[[str], ViewTraits]) -> list[list[Outgoing]]:
    """One list for each message, in sending order.

    Cards of one view and priority merge when there are more of them than `room` to send them singly.
    """
    alike: dict[object, list[Outgoing]] = {}
    for row in rows:
        mergeable = row.view and not row.replaces
        alike.setdefault((row.view, row.priority) if mergeable else row.id, []).append(row)
    messages: list[list[Outgoing]] = []
    for group in alike.values():
        size = 1
        if len(group) > 1:
            view = traits(group[0].view)
            size = view.merges if view.gathers or len(group) > room else 1
        messages += [group[start : start + size] for start in range(0, len(group), size)]
    return sorted(messages, key=lambda group: (group[0].priority, group[0].id))
