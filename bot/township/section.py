"""What every table of `township.toml` is built from."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

Minutes = Annotated[float, Field(gt=0, le=7 * 24 * 60, strict=True)]
UnitName = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=30)]


class Section(BaseModel):
    """A validator that raises `ValueError(Problem(…))` gets its mistake worded from locales."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    def unit_references(self) -> dict[str, str]:
        """The units that it names, by their key within it. Each must be one of `units`."""
        return {}
