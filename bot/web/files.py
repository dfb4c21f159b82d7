"""Links to files in the data folder, for a platform that takes an address and no upload."""

import asyncio
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from bot.channels.previews import shrunk
from bot.web.signing import Signer
from bot.web.site import Site
from storage.folder import DataFolder

PHOTO_LIFE = timedelta(days=7)
DOWNLOAD_LIFE = timedelta(days=1)  # a form may list residents
_LONG_SIDE = {"card": 1024, "preview": 480}  # a Flex image may be 1024 pixels at most
_HEADERS = {
    "Cache-Control": "private, max-age=3600",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


class FileLinks:
    """Makes signed links to files. The same arguments give the same link, so a retry is the same request."""

    def __init__(self, folder: DataFolder, public_url: str) -> None:
        self._signer, self._public_url = Signer(folder), public_url

    def photo(self, path: str, made_at: datetime, *, preview: bool = False) -> str:
        return self._link("preview" if preview else "card", path, made_at + PHOTO_LIFE)

    def download(self, path: str, made_at: datetime) -> str:
        return self._link("download", path, made_at + DOWNLOAD_LIFE)

    def _link(self, kind: str, path: str, until: datetime) -> str:
        subject = f"{kind}/{Path(path).as_posix()}"
        return f"{self._public_url}/files/{self._signer.sign(subject, until)}/{quote(subject)}"


async def _is_there(path: Path, folder: DataFolder) -> bool:
    """Whether the file exists, waiting up to 10 seconds for one that a job may still be drawing.

    A free reply can link to a map before it is ready, and phones remember a 404.
    """
    for _ in range(100 if path.is_relative_to(folder.outgoing) else 0):
        if path.is_file():
            break
        await asyncio.sleep(0.1)
    return path.is_file()


def routes(site: Site) -> list[web.RouteDef]:
    folder = site.services.settings.folder
    signer = Signer(folder)
    decoding = asyncio.Semaphore(2)  # a whole group opens a card at once, and other work needs threads too

    async def serve(request: web.Request) -> web.StreamResponse:
        given, kind, name = (request.match_info[part] for part in ("pass", "kind", "name"))
        path = folder.root / name
        if signer.admits(given, f"{kind}/{name}", site.services.clock.now()) and await _is_there(
            path, folder
        ):
            if kind == "download":
                disposition = f"attachment; filename*=UTF-8''{quote(path.name, safe='')}"
                return web.FileResponse(path, headers=_HEADERS | {"Content-Disposition": disposition})
            async with decoding:
                jpeg = await asyncio.to_thread(shrunk, path, _LONG_SIDE[kind])
            if jpeg:
                return web.Response(body=jpeg, content_type="image/jpeg", headers=_HEADERS)
        return web.Response(status=404, text=site.services.township.t("files.gone"))

    return [web.get("/files/{pass}/{kind:card|preview|download}/{name:.+}", serve)]
