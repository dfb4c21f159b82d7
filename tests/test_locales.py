"""Both languages say the same things, and everything that the code asks for is there."""

import ast
import inspect
from pathlib import Path
from string import Formatter

import pytest

from bot.flows.form import Filled
from bot.flows.forms import every_form
from bot.handlers.core.forms import FORM_HOOKS
from bot.handlers.wiring import every_route
from bot.township.loading import load_township, write_settings
from locales import LANGUAGES, wording
from storage.folder import DataFolder
from tests.support.town import START

SOURCE = [ast.parse(path.read_text("utf-8")) for path in (Path(__file__).parents[1] / "bot").rglob("*.py")]
CALENDAR_ONLY = {"roc", "year"}  # each language writes its own kind of year


CALLS = [node for tree in SOURCE for node in ast.walk(tree) if isinstance(node, ast.Call)]


def calls_with_a_literal(function_names, position=0):
    for call in CALLS:
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        if name in function_names and len(call.args) > position:
            for choice in (
                getattr(call.args[position], side, call.args[position]) for side in ("body", "orelse")
            ):
                if isinstance(choice, ast.Constant) and isinstance(choice.value, str):
                    yield choice.value, call


def literal_arguments(function_names, position=0):
    return [literal for literal, _ in calls_with_a_literal(function_names, position)]


def placeholders(sentence):
    return {name for _, name, _, _ in Formatter().parse(sentence) if name} - CALENDAR_ONLY


def test_the_languages_have_the_same_keys_and_placeholders():
    chinese, english = (
        {key: placeholders(s) for key, s in wording(each).sentences.items()} for each in LANGUAGES
    )
    assert chinese == english


def test_every_key_in_the_code_has_a_sentence():
    keys = {*literal_arguments({"t", "Problem"}), *(f"log.{kind}" for kind in literal_arguments({"log"}))}
    assert len(keys) > 300
    assert not {key for key in keys if key not in wording("zh-TW")}


def test_every_button_and_card_in_the_code_has_a_handler():
    assert set(literal_arguments({"press"}, 1)) <= every_route().actions.keys()
    assert set(literal_arguments({"Card"})) <= every_route().views.keys()
    assert set(literal_arguments({"later"})) <= every_route().jobs.keys()
    assert set(literal_arguments({"offer"}, 1)) <= every_route().commands.keys()


def test_every_form_has_a_handler():
    every_route()
    assert every_form().keys() - FORM_HOOKS.keys() == {"report"}, "a report is a telling, not a draft"


def test_every_button_is_given_the_arguments_that_its_handler_takes():
    for name, call in calls_with_a_literal({"press"}, 1):
        if not any(isinstance(each, ast.Starred) for each in call.args):
            inspect.signature(every_route().actions[name].handler).bind(*call.args[1:])


def test_every_sentence_is_given_its_placeholders():
    sentences = wording("zh-TW").sentences
    given = [
        (key, {each.arg for each in call.keywords}) for key, call in calls_with_a_literal({"t", "Problem"})
    ]
    assert not [key for key, names in given if None not in names and placeholders(sentences[key]) - names]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_command_has_words_of_its_own(language):
    t, names = wording(language), every_route().commands
    assert all(t(f"command.{name}.help") for name in names)
    for part in ("keyword", "label"):
        assert len({t(f"command.{name}.{part}") for name in names}) == len(names)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_form_has_a_title_and_every_field_and_option_a_label(language, tmp_path):
    write_settings(folder := DataFolder(tmp_path), "彰化縣北斗鎮", language)
    township = load_township(folder)
    for form in every_form().values():
        filled = Filled(form, {}, township, START)
        assert filled.title
        for field in form.fields:
            assert filled.label(field), (form.name, field.key)
            assert all(field.options(filled).values()), (form.name, field.key)
            assert len(f"f:9999999:unchoose:{field.key}:".encode()) + 18 <= 64, "too long for a button"
