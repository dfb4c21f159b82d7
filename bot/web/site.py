"""What a page may use, and the list of all pages."""

import importlib
import pkgutil
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from aiohttp import web

from bot.handlers.core.context import Services


@dataclass(frozen=True)
class Site:
    services: Services  # a page changes things only inside `services.context()`
    stalled: Callable[[], Awaitable[list[str]]]  # the parts of the bot that have stopped working

    def routes(self) -> list[web.AbstractRouteDef]:
        """Collects the pages of every module in this package that has a function `routes(site)`."""
        package = importlib.import_module("bot.web")
        modules = [
            importlib.import_module(f"bot.web.{m.name}") for m in pkgutil.iter_modules(package.__path__)
        ]
        return [route for module in modules if hasattr(module, "routes") for route in module.routes(self)]
