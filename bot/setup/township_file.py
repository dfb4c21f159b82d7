"""Changes `township.toml`, keeping its comments. A change that the bot would refuse is not written."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import tomlkit

from bot.problem import Problem
from bot.running.backups import backup_folder_of
from bot.township.loading import load_township, settings_text, township_from
from storage import backup_disk
from storage.folder import DataFolder, write_private


def writable(named: Path) -> Path:
    path = named.expanduser().absolute()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        TemporaryFile(dir=path).close()
    except OSError as error:
        raise Problem("backup.unwritable", path=path, cause=error.strerror) from error
    return path


def set_backup_folder(folder: DataFolder, path: Path) -> None:
    with _editing(folder) as settings:
        settings.setdefault("backup", {})["folder"] = path.as_posix()
    backup_disk.remember(backup_folder_of(folder, load_township(folder)).folder, folder)


def set_units(
    folder: DataFolder, names: Mapping[str, str], added: list[str], routing: Mapping[str, str]
) -> None:
    """`names` has each unit's new name: empty to remove it, another's to merge. `routing` uses the old."""
    with _editing(folder) as settings:
        _rename_in_list(settings, "units", names)
        settings["units"].extend(unit for unit in dict.fromkeys(added) if unit not in settings["units"])
        for category, old in routing.items():
            if not (new := names.get(old, old)):
                raise Problem("setup.units.still_needed", unit=old)
            if settings["routing"].get(category) != new:
                settings["routing"][category] = new
        for schedule in settings.get("schedules", []):
            owing = _listed(schedule.get("units", []))
            _rename_in_list(schedule, "units", names)
            if owing and not any(schedule.get(who) for who in ("units", "roles", "villages", "people")):
                raise Problem("setup.units.still_needed", unit=owing[0])
        by_need = settings.get("needs", {}).get("units", {})
        for need, old in list(by_need.items()):
            if not (new := names.get(old, old)):
                raise Problem("setup.units.still_needed", unit=old)
            by_need[need] = new
        callouts = settings.get("callouts", {})
        for key in ("level_one_units", "level_two_units"):
            _rename_in_list(callouts, key, names)
        _rename_keys(callouts, "arrive_minutes_by_unit", names)
        _rename_keys(settings.get("reports", {}), "checklists", names)


def _listed(written: Any) -> list[str]:
    return [str(each).strip() for each in (written if isinstance(written, list) else [written])]


def _rename_in_list(table: Any, key: str, names: Mapping[str, str]) -> None:
    old = _listed(table.get(key, []))
    if (new := list(dict.fromkeys(filter(None, (names.get(unit, unit) for unit in old))))) == old:
        return
    if not isinstance(table[key], list):
        table[key] = new
        return
    kept = set()  # item by item, so that the list keeps its lines and comments
    for at, unit in enumerate(old):
        table[key][at] = "" if (name := names.get(unit, unit)) in kept else name
        kept.add(name)
    for at in reversed(range(len(old))):
        if not table[key][at]:
            del table[key][at]


def _rename_keys(table: Any, key: str, names: Mapping[str, str]) -> None:
    by_unit = table.get(key, {})
    moved = {names[unit]: by_unit.pop(unit) for unit in list(by_unit) if names.get(unit, unit) != unit}
    for unit, value in moved.items():
        if unit and unit not in by_unit:
            by_unit[unit] = value


@contextmanager
def _editing(folder: DataFolder) -> Iterator[Any]:
    load_township(folder)  # names a mistake that is already there
    yield (settings := tomlkit.parse(settings_text(folder.settings) + "\n"))
    township_from(folder, text := tomlkit.dumps(settings))
    write_private(folder.settings, text.encode())
