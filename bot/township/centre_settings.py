"""`[centre]`: how to reach the centre, as its forms print it."""

from typing import Annotated

from pydantic import StringConstraints

from bot.township.section import Section

_Line = Annotated[str, StringConstraints(strip_whitespace=True, max_length=100)]


class CentreContact(Section):
    address: _Line = ""
    phone: _Line = ""
    fax: _Line = ""
    police_phone: _Line = ""  # 警用電話
