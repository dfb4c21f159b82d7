import pytest

from bot.channels.base import Down
from bot.web.server import serving
from tests.sms.standins import MitakeStandIn, Spool
from tests.support.town import township


def look_for_texts(town):
    """Whenever the town settles, as `listen` would every second."""
    usual = town._work

    async def work():
        await town.app.services.channels["sms"].poll(town.app.inbox.accept)
        await usual()

    town._work = work


@pytest.fixture
def spool(tmp_path):
    return Spool(tmp_path / "sms")


@pytest.fixture
async def town(request, tmp_path, spool):
    """With a modem whose gammu sends at once, unless `spool.working` is turned off."""
    async with township(tmp_path, getattr(request, "param", "telegram"), sms_spool=spool.root) as town:
        look_for_texts(town)
        spool.serve(town)
        yield town


@pytest.fixture
async def mitake():
    standin = MitakeStandIn()
    async with serving(standin.routes(), "127.0.0.1", 0) as port:
        standin.url = f"http://127.0.0.1:{port}/api/mtk"
        yield standin


@pytest.fixture
def cut_the_chat(monkeypatch):
    async def down(*_):
        raise Down

    def cut(town):
        for name in town.platforms:
            monkeypatch.setattr(town.app.services.channels[name], "send", down)

    return cut
