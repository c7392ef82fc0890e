"""What every table of a job file shares."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import cache, partial
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)

from daq.quantities.units import parse_quantity


def nearest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word."""
    known = list(known)
    if close := get_close_matches(word.lower(), known, n=1, cutoff=0.5):
        return f'Did you mean "{close[0]}"?'
    return f"Known here: {', '.join(known) or 'nothing'}."


class TomlTable(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, dict):
            for key in table:
                if key not in cls.known_keys():
                    raise ValueError(f'unknown key "{key}". {nearest(key, cls.known_keys())}')
        return table

    @classmethod
    @cache
    def known_keys(cls) -> tuple[str, ...]:
        return tuple(field.alias or name for name, field in cls.model_fields.items())


def of(kind: str) -> BeforeValidator:
    return BeforeValidator(partial(parse_quantity, kind=kind))


def one_of(known: Collection[str]) -> AfterValidator:
    def check(word: str) -> str:
        if word not in known:
            raise ValueError(f"it should be one of {', '.join(map(repr, known))}")
        return word

    return AfterValidator(check)


POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)
LOWER_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)

Length = Annotated[float, of("length"), POSITIVE]
Duration = Annotated[float, of("time"), POSITIVE]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
ONE_OR_MANY = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
