"""The national street map, which the screen's own browser fetches if the township turns it on."""

from bot.township.township import Township

# `/{zoom}/{row}/{column}` follows. It needs no key; its terms ask for credit and forbid bulk download.
ROOT = "https://wmts.nlsc.gov.tw/wmts/EMAP/default/GoogleMapsCompatible"


def root_for(township: Township) -> str | None:
    return ROOT if township.config.board.street_tiles else None
