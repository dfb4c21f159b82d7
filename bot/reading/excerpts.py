"""Shortens someone's words without losing how they end."""


def excerpt(text: str, most: int) -> str:
    """The middle is cut, because a cry for help often comes last."""
    half = (most - 1) // 2
    return text if len(text) <= most else f"{text[:half]}…{text[-half:]}"
