"""What the platforms' checks need from the settings and the database, if those could be read."""

from dataclasses import dataclass, field

from bot.chat import channel_of
from bot.township.township import Township


@dataclass
class Survey:
    eoc_chats: list[str] = field(default_factory=list)
    other_groups: list[str] = field(default_factory=list)
    reserve_percent: int = 0  # of LINE's quota
    township: Township | None = None
    paid_a_day: float = 0  # of that quota, lately
    running: bool = False

    def eoc_chat(self, channel: str) -> str | None:
        return next((chat for chat in self.eoc_chats if channel_of(chat) == channel), None)
