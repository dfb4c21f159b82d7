"""The `eocbot` command. Each module here adds its own subcommands to `shell.cli`."""

import importlib
import pkgutil


def main() -> None:
    from bot.cli import shell

    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    shell.run()
