"""ODT, the format of Taiwan's official documents. Templates write its XML, and escape every word."""

import io
import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any, get_args

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from odfdo import Document

from bot.paperwork import page as model
from bot.paperwork.page import PADDING, Page, Row, Table
from bot.paperwork.writers.pictures import develop
from locales import Wording

_LONGEST_KEPT_WHOLE = 300  # characters in a cell; a longer row may run on to the next sheet
_SPACES = re.compile("(?:^|(?<= )) +")  # which XML would collapse


def write(pages: list[Page], t: Wording) -> bytes:
    document, prints = Document("text"), develop(pages)
    links = {picture: f"Pictures/{n}.{made.ending}" for n, (picture, made) in enumerate(prints.items())}
    for picture, link in links.items():
        document.set_part(link, prints[picture].content)
        document.manifest.add_full_path(link, "image/png" if picture.kind == "qr" else "image/jpeg")
    values: dict[str, Any] = {
        "t": t,
        "pages": pages,
        "prints": prints,
        "links": links,
        "grids": _numbered(pages, lambda page, table: [_grid(page, table)]),
        "shapes": _numbered(pages, lambda page, table: list(map(_shape, table.rows))),
    }
    for part in ("content.xml", "styles.xml"):
        document.set_part(part, _templates().get_template(part).render(values).encode())
    document.del_part("Thumbnails/thumbnail.png")
    document.meta.title = pages[0].title
    document.save(content := io.BytesIO())
    return content.getvalue()


def _numbered(pages: list[Page], keys: Callable[[Page, Table], list[Any]]) -> dict[Any, int]:
    """A number for each distinct key, to name its style by."""
    found = dict.fromkeys(key for page in pages for table in page.tables for key in keys(page, table))
    return {key: number for number, key in enumerate(found)}


def _grid(page: Page, table: Table) -> tuple[float, ...]:
    return tuple(round(right - left, 2) for left, right in pairwise(table.edges(page.width)))


def _shape(row: Row) -> tuple[float, bool]:
    """Its least height, and whether it stays on one sheet."""
    short = all(len(cell.text) + 20 * cell.text.count("\n") <= _LONGEST_KEPT_WHOLE for cell in row)
    return max(cell.height for cell in row), short


def _spaced(line: str) -> Markup:
    return Markup(_SPACES.sub(lambda run: f'<text:s text:c="{len(run[0])}"/>', str(escape(line))))


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("bot.paperwork.writers", "odt_parts"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["spaced"] = _spaced
    environment.globals |= {"model": model, "grid_of": _grid, "shape_of": _shape, "PADDING": PADDING}
    environment.globals |= {
        "styles": get_args(model.Style),
        "layouts": [Page("", []), Page("", [], "", True)],
    }
    return environment
