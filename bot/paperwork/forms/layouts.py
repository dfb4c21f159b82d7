"""The manuals' own layouts for entries. A declared form with none is printed from its declaration."""

from bot.paperwork.forms import county, medical, press_release, shelter_running, summaries, troops, zones

LAYOUTS = {
    layout.key: layout
    for module in (county, troops, zones, medical, shelter_running, summaries, press_release)
    for layout in module.LAYOUTS
}


def keys_for(form: str) -> list[str]:
    """Each page that an entry of this form can be printed as."""
    return [key for key, layout in LAYOUTS.items() if layout.form.name == form] or [form]
