"""The forms. Names, field keys and option keys are stored with drafts and entries: never rename one."""

import importlib
import pkgutil
from functools import cache

from bot.flows.form import Form


@cache
def every_form() -> dict[str, Form]:
    modules = (
        importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    )
    return {form.name: form for module in modules for form in vars(module).values() if isinstance(form, Form)}
