"""Gets the base model from its hub or from a folder. A file is kept only if its hash is right."""

import shutil
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from pathlib import Path

import aiohttp

from bot import network
from bot.problem import Problem
from bot.reading.model.files import FILES, REPOSITORY, REVISION, File
from storage.folder import LOW_ON_SPACE, make_durable

_CHUNK = 2**20
_PATIENCE = aiohttp.ClientTimeout(sock_connect=30, sock_read=300)


async def fetch(folder: Path, source: Path | str, advance: Callable[[int], None]) -> bool:
    """`source` is a folder or a hub. `advance` is told of the bytes done. False if it was all there."""
    wanted = [file for file in FILES if not file.is_intact_at(folder / file.name)]
    advance(sum(file.size for file in FILES if file not in wanted))
    if isinstance(source, Path) and (absent := [f.name for f in wanted if not (source / f.name).is_file()]):
        raise Problem("model.fetch.not_in_folder", folder=source, file=absent[0])
    folder.mkdir(mode=0o700, exist_ok=True)
    needed = sum(file.size for file in wanted) + LOW_ON_SPACE  # the bot's own room is left to it
    if wanted and shutil.disk_usage(folder).free < needed:
        raise Problem("model.fetch.no_room", megabytes=needed // 10**6)
    unfinished = {file: folder / f"{file.name}.part" for file in wanted}
    try:
        for file, path in unfinished.items():
            chunks = _read(source / file.name) if isinstance(source, Path) else _download(source, file)
            await _write(file, chunks, path, advance)
        for file, path in unfinished.items():  # together, since a running bot takes them up at once
            path.replace(folder / file.name)
    finally:
        for path in unfinished.values():
            path.unlink(missing_ok=True)
    return bool(wanted)


async def _write(
    file: File, chunks: AsyncGenerator[bytes], path: Path, advance: Callable[[int], None]
) -> None:
    with path.open("wb") as written:
        async with aclosing(chunks):
            async for chunk in chunks:
                advance(written.write(chunk))
                if written.tell() > file.size:
                    break
        make_durable(written)
    if not file.is_intact_at(path):
        raise Problem("model.fetch.wrong_file", file=file.name)


async def _read(path: Path) -> AsyncGenerator[bytes]:
    with path.open("rb") as stream:
        while chunk := stream.read(_CHUNK):
            yield chunk


async def _download(hub: str, file: File) -> AsyncGenerator[bytes]:
    url = f"{hub}/{REPOSITORY}/resolve/{REVISION}/{file.name}"
    try:
        async with network.session(url, timeout=_PATIENCE) as session, session.get(url) as response:
            if response.status != 200:
                raise Problem("model.fetch.unreachable", cause=f"HTTP {response.status}")
            async for chunk in response.content.iter_chunked(_CHUNK):
                yield chunk
    except (aiohttp.ClientError, TimeoutError) as error:
        raise Problem("model.fetch.unreachable", cause=network.cause_of(error)) from None
