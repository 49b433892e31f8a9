"""Checking a document against a schema, with messages that say where and what to do."""

from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.wording import did_you_mean, quoted

Model = TypeVar("Model", bound=BaseModel)

_SHOWN = 5  # problems in one message
_EXPECTED = {
    "model_type": "keys and values",
    "dict_type": "keys and values",
    "tuple_type": "a list",
    "list_type": "a list",
    "string_type": "a name",
    "float_type": "a number",
    "float_parsing": "a number, with a decimal point and no unit",
    "finite_number": "a finite number",
}


def validated(model: type[Model], data: object, place: Place) -> Model:
    try:
        return model.model_validate(_booleans_as_words(data))
    except ValidationError as failure:
        # A misspelt key comes first: it is usually why another is missing.
        errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    # A list with a bad entry is also reported as too short, which would mislead.
    errors = [e for e in errors if e["type"] != "too_short"] or errors
    lines = [
        f"{Place(place.file, place.text, place.keys + error['loc'])}: {_problem(model, error)}"
        for error in errors[:_SHOWN]
    ]
    if len(errors) > _SHOWN:
        lines.append(f"and {len(errors) - _SHOWN:,} more problems")
    raise InputError("\n".join(lines))


def refuse_newer(document: dict[str, Any], place: Place, newest: int = 1) -> None:
    """Raises InputError if the document's `format` is above `newest`.

    Call it before validating, since a newer file's other keys would only give confusing messages.
    """
    version = document.get("format")
    if isinstance(version, int | float) and version > newest:
        raise InputError(
            f"{place / 'format'}: format {version} is newer than this uav_router, which reads "
            f"format {newest}; upgrade uav_router"
        )


def _booleans_as_words(data: object) -> object:
    """Replaces booleans by the strings "true" and "false".

    Pydantic would accept True as the number 1, but accepts the string as a value of a boolean field
    and not of a numeric one.
    """
    if isinstance(data, dict):
        return {key: _booleans_as_words(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_booleans_as_words(value) for value in data]
    return str(data).lower() if isinstance(data, bool) else data


def _problem(model: type[BaseModel], error: Any) -> str:
    kind, value, keys = error["type"], error["input"], error["loc"]
    found = "nothing" if value is None else quoted(value)
    if kind == "extra_forbidden":
        return _unknown_key(str(keys[-1]), _keys_at(model, keys[:-1]))
    if kind == "missing":
        return "this is required; add it"
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "literal_error":
        choices = error["ctx"]["expected"]
        hint = did_you_mean(str(value), choices.split("'")[1::2])
        return f"must be {choices}, not {found}.{hint}"
    if kind in _EXPECTED:
        return f"expected {_EXPECTED[kind]}, found {found}"
    rule = error["msg"].replace("Input should", "must").replace("Tuple should", "must")
    return f"{rule.replace(' after validation', '')}; found {found}"


def _unknown_key(key: str, known: list[str]) -> str:
    hint = did_you_mean(key, known)
    if key.isdigit():
        hint = " If this is the end of a number, write it with a decimal point, not a comma"
    elif ":" in key:
        hint = " Put a space after the colon"
    return f"unknown key {quoted(key)}.{hint or ' The keys here are: ' + ', '.join(known)}"


def _keys_at(model: type[BaseModel], keys: tuple[str | int, ...]) -> list[str]:
    for key in keys:
        if key in model.model_fields:
            model = _model_in(model.model_fields[str(key)].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if arguments := get_args(annotation):
        return next(filter(None, map(_model_in, arguments)), None)
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return annotation if is_model else None
