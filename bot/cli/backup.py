"""`eocbot backup` and `eocbot restore`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.problem import Problem
from bot.settings import load_settings
from bot.township.loading import load_township
from storage.backup import BackupError, write_backup
from storage.folder import DataFolder
from storage.restore import holds_data, put_in_place, unpacked


@cli.command(help=t("cli.backup.help"))
def backup(
    file: Annotated[Path, typer.Argument(help=t("cli.backup.file"))],
    force: Annotated[bool, typer.Option("--force", help=t("cli.backup.force"))] = False,
) -> None:
    folder, target = load_settings().folder, file.expanduser().resolve()
    boundaries = load_township(folder).config.boundaries
    if target.is_dir():
        raise Problem("cli.backup.is_folder", path=target, example=target / "eocbot.zip")
    if target in (folder.settings, *folder.database_files) or target.is_relative_to(folder.photos):
        raise Problem("cli.backup.own_data", path=target)
    if target.exists() and not (force and target.is_file()):
        raise Problem("cli.backup.exists", path=target)
    with _as_problems(target):
        manifest = write_backup(folder, target, Clock().now(), boundaries)
    say(t("cli.backup.done", path=target, photos=manifest.photos, size=target.stat().st_size / 2**20))


@cli.command(help=t("cli.restore.help"))
def restore(
    file: Annotated[Path, typer.Argument(help=t("cli.restore.file"))],
    force: Annotated[bool, typer.Option("--force", help=t("cli.restore.force"))] = False,
) -> None:
    folder, now = load_settings().folder, Clock().now()
    if holds_data(folder):
        with _bot_kept_out(folder):
            if not force:
                raise Problem("cli.restore.occupied", path=folder.root)
    with _as_problems(file), unpacked(file.expanduser(), folder, now) as found, _bot_kept_out(folder):
        aside = put_in_place(found, folder, now.astimezone())
    say(t("cli.restore.done", path=folder.root, made=f"{found.made_at.astimezone():%Y-%m-%d %H:%M %z}"))
    if aside:
        say(t("cli.restore.aside", path=aside))
    try:
        load_township(folder)
    except Problem as problem:  # such as a boundaries file that was kept outside the old folder
        say(t("cli.restore.mend", cause=problem.worded(t), path=folder.root))
    say(t("cli.restore.next"))


@contextmanager
def _as_problems(file: Path) -> Iterator[None]:
    try:
        yield
    except BackupError as error:
        raise Problem(f"backup.{error.reason}", file=file, **error.values) from error


@contextmanager
def _bot_kept_out(folder: DataFolder) -> Iterator[None]:
    from bot.service import only_copy

    with ExitStack() as stack:
        try:
            stack.enter_context(only_copy(folder))
        except Problem as problem:
            raise Problem("cli.restore.running", path=folder.root) from problem
        yield
