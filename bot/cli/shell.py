"""What every subcommand shares. Data goes to standard output, and all else to standard error.

Every subcommand is imported at each start, so each keeps its heavy imports inside its function.
"""

import io
import json
import sqlite3
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import NoReturn

import typer

from bot.clock import Clock
from bot.eoc.centre import Centre, outside_the_bot
from bot.problem import Problem
from bot.settings import load_settings
from bot.township.loading import language_of, load_or_last_good
from locales import Wording, wording
from storage.database import Database
from storage.failures import DatabaseLost
from storage.migrate import NewerDatabase


def _language() -> Wording:
    with suppress(Problem):
        return wording(language_of(load_settings().folder))
    return wording("zh-TW")


t = _language()
cli = typer.Typer(
    help=t("cli.help"), no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


def group(name: str) -> typer.Typer:
    subcommands = typer.Typer(help=t(f"cli.{name}.help"), no_args_is_help=True)
    cli.add_typer(subcommands, name=name)
    return subcommands


def say(text: str) -> None:
    print(text, file=sys.stderr)


def print_json(data: object) -> None:
    print(json.dumps(data, ensure_ascii=False, indent=2))


@asynccontextmanager
async def centre(*, writing: bool = False) -> AsyncIterator[Centre]:
    """Works beside a running bot. Unless `writing`, it is a snapshot that holds the bot up not at all."""
    folder = load_settings().folder
    township, mistake = load_or_last_good(folder)
    if mistake:
        say(t("cli.last_good", cause=mistake.worded(t)))
    async with Database.open(folder) as database:
        if writing:
            async with outside_the_bot(database, Clock().now(), township) as here:
                yield here
        else:
            async with database.snapshot() as db:
                yield Centre(db, Clock().now(), township)


def run() -> None:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # whatever the console's code page
    try:
        sys.exit(cli(standalone_mode=False))
    except Problem as problem:
        _fail(problem.worded(t))
    except NewerDatabase as error:
        _fail(t("cli.newer_database", found=error.found, known=error.known))
    except DatabaseLost as error:
        _fail(t("cli.database_lost", path=error.args[0]))
    except sqlite3.DatabaseError as error:
        _fail(t("cli.database", cause=error))
    except BrokenPipeError:
        sys.exit(1)
    except OSError as error:
        _fail(t("cli.file", path=error.filename or "", cause=error.strerror or error))
    except (typer.Abort, KeyboardInterrupt):
        sys.exit(130)
    except typer.TyperException as error:
        _fail(error.format_message(), 2)


def _fail(cause: str, status: int = 1) -> NoReturn:
    if cause:
        say("eocbot: " + cause)
    sys.exit(status)
