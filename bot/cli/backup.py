"""`eocbot backup` and `eocbot restore`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.eoc.number_lists import some_numbers
from bot.problem import Problem
from bot.running.backups import backup_folder_of
from bot.settings import load_settings
from bot.township.loading import load_or_last_good, load_township
from storage.backup import MANIFEST, BackupError, write_backup
from storage.backup_folder import BackupFolder
from storage.folder import DataFolder
from storage.restore import Unpacked, begin_generation, holds_data, put_in_place, unpacked


@cli.command(help=t("cli.backup.help"))
def backup(
    file: Annotated[Path, typer.Argument(help=t("cli.backup.file"))],
    force: Annotated[bool, typer.Option("--force", help=t("cli.backup.force"))] = False,
) -> None:
    folder, target = load_settings().folder, file.expanduser().resolve()
    township, mistake = load_or_last_good(folder)
    if mistake:
        say(t("cli.last_good", cause=mistake.worded(t)))
    if target.is_dir():
        raise Problem("cli.backup.is_folder", path=target, example=target / "eocbot.zip")
    if target in (folder.settings, *folder.database_files) or target.is_relative_to(folder.photos):
        raise Problem("cli.backup.own_data", path=target)
    if target.exists() and not (force and target.is_file()):
        raise Problem("cli.backup.exists", path=target)
    with _as_problems(target):
        manifest = write_backup(
            folder,
            target,
            Clock().now(),
            township.config.boundaries,
            township=township.name,
            settings=folder.last_good_settings if mistake else None,
        )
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
    with ExitStack() as stack:
        source, found = _first_sound(_candidates(file.expanduser(), folder), folder, now, stack)
        made = f"{found.made_at.astimezone():%Y-%m-%d %H:%M %z}"
        with _bot_kept_out(folder):
            begin_generation(found, folder, _backup_folders(source, found, folder), now)
            if source != file.expanduser():
                _refuse_to_go_back(source, found, folder)
            aside = put_in_place(found, folder, now.astimezone())
    say(t("cli.restore.done", path=folder.root, made=made, source=source))
    if lacking := sorted({number for gap in found.gaps for number in gap.numbers}):
        say(t("cli.restore.lacks", numbers=some_numbers(t, lacking)))
    if found.missing_photos:
        say(t("cli.restore.missing_photos", count=found.missing_photos))
    if aside:
        say(t("cli.restore.aside", path=aside))
    try:
        backups = backup_folder_of(folder, load_township(folder))
    except Problem as problem:  # such as a boundaries file that was kept outside the old folder
        say(t("cli.restore.mend", cause=problem.worded(t), path=folder.root))
    else:
        if not backups.folder.is_dir() or backups.is_on_the_disk_of(folder.root):
            say(t("cli.restore.backup_folder", path=backups.folder))
    say(t("cli.restore.next"))


def _candidates(named: Path, folder: DataFolder) -> list[Path]:
    """The backup that was named, or all those in a backup folder, the newest first."""
    if not named.is_dir() or (named / MANIFEST).exists():
        return [named]
    townships = [each for each in BackupFolder.all_in(named) if each.newest_first()]
    with suppress(Problem):  # a spare has no settings yet
        ours = load_township(folder).name
        townships = [each for each in townships if each.township == ours] or townships
    if not townships:
        raise Problem("cli.restore.none_there", path=named)
    if len(townships) > 1:
        newest = [each.newest_first()[0].path.name for each in townships]
        raise Problem("cli.restore.which", path=named, names=t.join(newest))
    return [each.path for each in townships[0].newest_first()]


def _backup_folders(source: Path, found: Unpacked, folder: DataFolder) -> list[BackupFolder]:
    """The one that the backup lies in, and the one that the restored bot will use."""
    places = [BackupFolder(source.parent, found.township)]
    with suppress(Problem):  # a bare database brings no settings
        settings = found.folder if found.folder.settings.exists() else folder
        places.append(backup_folder_of(folder, load_township(settings)))
    return places


def _refuse_to_go_back(source: Path, found: Unpacked, folder: DataFolder) -> None:
    """Whoever names a folder asks for the newest data. To do without cases, they must name the backup."""
    for gap in found.gaps:
        if gap.is_rival:
            key = "cli.restore.behind_here" if gap.copy == folder.root else "cli.restore.behind"
            raise Problem(key, source=source, other=gap.copy, numbers=some_numbers(t, gap.numbers))


def _first_sound(
    candidates: list[Path], folder: DataFolder, now: datetime, stack: ExitStack
) -> tuple[Path, Unpacked]:
    """Whatever killed the computer may have spoilt the backup that it was writing."""
    source, *older = candidates
    try:
        with _as_problems(source):
            return source, stack.enter_context(unpacked(source, folder, now))
    except Problem as problem:
        if not older or problem.key not in ("backup.damaged", "backup.incomplete", "backup.foreign"):
            raise
    say(t("cli.restore.passed_over", file=source))
    return _first_sound(older, folder, now, stack)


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
