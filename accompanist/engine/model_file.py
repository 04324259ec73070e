"""Controllers as YAML files: the bundled ones by name, and those that `fit` writes."""

from pathlib import Path

import yaml

from accompanist import bundled, text
from accompanist.engine.options import Model
from accompanist.errors import UserError

FORMAT_VERSION = 1
DEFAULT_MODEL = "ensemble"
MOST_LAGS = 32
MOST_WEIGHT = 100
_FOLDER = bundled.CONFIG / "models"
_KEYS = ("version", "description", "steps-a-beat", "gamma", "omega")


def bundled_models() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def load_model(name_or_file: str = DEFAULT_MODEL) -> Model:
    is_bundled = name_or_file.lower() in bundled_models()
    path = _FOLDER / f"{name_or_file.lower()}.yaml" if is_bundled else Path(name_or_file)
    if not path.is_file():
        choices = ", ".join(bundled_models())
        raise UserError(f"there is no model '{name_or_file}'; give a model file or one of {choices}")
    fields = text.read_yaml(path, _KEYS)
    if text.number(fields.get("version", FORMAT_VERSION), f"{path}: version") > FORMAT_VERSION:
        raise UserError(f"{path} was written by a newer release; upgrade accompanist")
    if "gamma" not in fields:
        raise UserError(f"{path} has no 'gamma'; give a model file such as 'accompanist fit' writes")
    steps = text.number(fields.get("steps-a-beat", 1), f"{path}: steps-a-beat")
    if steps not in (1, 2):
        raise UserError(f"{path}: steps-a-beat is {steps:g}; use 1 or 2")
    gamma, omega = (_coefficients(fields.get(key), f"{path}: {key}") for key in ("gamma", "omega"))
    return Model(path.stem, gamma, omega, int(steps))


def _coefficients(values: object, where: str) -> tuple[float, ...]:
    if values is None:
        return ()
    if not isinstance(values, list) or len(values) > MOST_LAGS:
        raise UserError(f"{where} must be a list of at most {MOST_LAGS} numbers, such as [0.76, -0.05]")
    return tuple(text.number(value, where, -MOST_WEIGHT, MOST_WEIGHT) for value in values)


def model_text(model: Model, description: str) -> str:
    fields = {
        "version": FORMAT_VERSION,
        "description": description,
        "steps-a-beat": model.steps_a_beat,
        "gamma": [round(value, 4) for value in model.gamma],
        "omega": [round(value, 4) for value in model.omega],
    }
    return yaml.safe_dump(fields, sort_keys=False, default_flow_style=None, allow_unicode=True)
