"""Reads `township.toml`, naming the key of any mistake, and writes a new one."""

import json
import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from bot.problem import Problem
from bot.reading.reports.sentence import VOCABULARY_KEYS
from bot.reading.tables.text_files import decode
from bot.township.atlas import area_of, official_name, with_boundaries
from bot.township.config import Config
from bot.township.township import Township
from locales import Language, wording
from storage.categories import Category
from storage.folder import DataFolder, write_private

_ODD_SPACES = str.maketrans("\u00a0\u3000", "  ")  # as pasted from a page, or typed in a Chinese input method
_PATH_SETTING = re.compile(r'^(\s*(?:folder|boundaries)\s*=\s*)"([^"]*)"')
_MEANT_ESCAPES = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}")
_BOUNDS = {
    "greater_than",
    "greater_than_equal",
    "less_than_equal",
    "too_short",
    "too_long",
    "string_too_long",
}


def write_settings(folder: DataFolder, township: str, language: Language = "zh-TW") -> None:
    template = wording(language).settings_template()
    content = template.replace("{township}", official_name(township))
    folder.create()
    write_private(folder.settings, content.encode())


def load_township(folder: DataFolder) -> Township:
    if not folder.settings.exists() and folder.last_good_settings.exists():  # `init` would start afresh
        raise Problem("settings.deleted", path=folder.settings, copy=folder.last_good_settings.name)
    return _load(folder, folder.settings)


def last_good_name(folder: DataFolder) -> str | None:
    with suppress(Problem):
        return official_name(_checked(_read(folder.last_good_settings)).township)
    return None


def load_or_last_good(
    folder: DataFolder, check: Callable[[Township], None] = lambda _: None
) -> tuple[Township, Problem | None]:
    """With the mistake in `township.toml`, if the last good copy had to stand in for it."""
    try:
        check(township := load_township(folder))
    except Problem as mistake:
        try:
            check(township := _load(folder, folder.last_good_settings))
        except Problem:
            raise mistake from None
        return township, mistake
    return township, None


def _load(folder: DataFolder, file: Path) -> Township:
    return _township(folder, _read(file))


def _township(folder: DataFolder, written: dict[str, Any]) -> Township:
    config = _checked(written)
    try:
        area = area_of(official_name(config.township))
    except Problem as problem:
        raise _mistake("township", problem) from problem
    if config.boundaries:
        try:
            area = with_boundaries(area, folder.root / config.boundaries)
        except Problem as problem:
            raise _mistake("boundaries", problem) from problem
    return Township(config, area)


def language_of(folder: DataFolder) -> Language:
    """For saying what is wrong, even when the settings are."""
    for file in (folder.settings, folder.last_good_settings):
        with suppress(Problem):
            return "en" if _read(file).get("language") == "en" else "zh-TW"
    return "zh-TW"


def settings_text(file: Path) -> str:
    """As proper TOML, whatever Notepad and pasting did to it."""
    try:
        written = decode(file.read_bytes()).translate(_ODD_SPACES).splitlines()
    except FileNotFoundError as error:
        raise Problem("settings.absent", path=file) from error
    except OSError as error:
        raise Problem("cli.file", path=file, cause=error.strerror) from error
    return "\n".join(_PATH_SETTING.sub(_as_pasted, line) for line in written)


def township_from(folder: DataFolder, text: str) -> Township:
    """What the settings would be if `township.toml` said this."""
    return _township(folder, _parsed(text))


def _read(file: Path) -> dict[str, Any]:
    return _parsed(settings_text(file))


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        written = text.splitlines()
        number = re.search(r"line (\d+)", str(error))
        line = written[int(number[1]) - 1] if number else "".join(written[-1:])
        raise Problem("settings.not_toml", cause=error, line=line.strip()[:80]) from error


def _as_pasted(setting: re.Match[str]) -> str:
    """A path copied from Windows has lone backslashes, which TOML refuses or reads as control characters."""
    key, path = setting.groups()
    return key + json.dumps(path, ensure_ascii=False) if "\\" in _MEANT_ESCAPES.sub("", path) else setting[0]


def _checked(written: dict[str, Any]) -> Config:
    try:
        config = Config.model_validate(written)
    except ValidationError as error:
        # A misspelt key is both unknown and missing, and the first is the one to show.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        key = ".".join(str(part) for part in first["loc"] if part != "[key]")
        raise _mistake(key, _cause(first)) from error
    for category in (Category.TRAPPED, Category.OTHER):
        if category not in config.routing:
            raise _mistake(f"routing.{category}", Problem("settings.missing"))
    for key, unit in config.unit_references().items():
        if unit not in config.units:
            near = get_close_matches(unit, config.units, n=1, cutoff=0)[0]
            raise _mistake(key, Problem("settings.no_such_unit", unit=unit, near=near))
    for key in config.vocabulary.keys() - VOCABULARY_KEYS:
        raise _mistake(f"vocabulary.{key}", Problem("settings.one_of", choices=", ".join(VOCABULARY_KEYS)))
    return config


def _cause(error: ErrorDetails) -> Problem:
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error" if isinstance(problem := next(iter(context["error"].args), None), Problem):
            return problem
        case "missing":
            return Problem("settings.missing")
        case "extra_forbidden":
            return Problem("settings.unknown_key")
        case "enum" | "literal_error":
            return Problem("settings.one_of", choices=context["expected"].replace(" or ", ", "))
        case kind if kind in _BOUNDS:
            return Problem("settings.out_of_range", value=error["input"], rule=error["msg"])
    return Problem("settings.wrong_value", value=repr(error["input"]), rule=error["msg"])


def _mistake(key: str, cause: Problem) -> Problem:
    return Problem("settings.mistake", key=key, cause=cause)
