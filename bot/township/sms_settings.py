"""The `[sms]` section of `township.toml`."""

from pydantic import Field

from bot.township.section import Section


class Sms(Section):
    most_a_day: int = Field(300, ge=0)
    sender: str = Field("", max_length=20)  # empty: the township's office
    mitake_long_texts: bool = False
