"""Where an address is, and what is at a position, worked out offline. See docs/places.md."""

from bot.eoc.places.located import Located
from bot.eoc.places.locating import locate, nearest_address, plate_of

__all__ = ["Located", "locate", "nearest_address", "plate_of"]
