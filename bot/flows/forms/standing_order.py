"""A standing order: approve routine cases as suggested, for some hours."""

from bot.flows.choices import Choice
from bot.flows.fields import Number
from bot.flows.form import Form
from storage.categories import Category

_ROUTINE = tuple(category for category in Category if category != Category.TRAPPED)

STANDING_ORDER = Form(
    "standing_order",
    (
        Choice(
            "category",
            (*_ROUTINE[:3], "all", *_ROUTINE[3:]),
            worded_by="category_button",
            first_page=4,
            required=True,
        ),
        Number("hours", presets=(1, 3, 6, 12, 24), least=1, most=72, required=True),
    ),
)
