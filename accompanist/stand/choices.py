"""What the player has chosen on the page, over the settings of the files and flags."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from accompanist import text
from accompanist.engine.options import Model, Options
from accompanist.errors import UserError
from accompanist.settings.load import load_settings, read_values
from accompanist.settings.model import SETTINGS, Group, Settings

# None of these names a file. The keys are those of the settings files.
AT_ONCE = ("balance", "follow")  # the others need a new take
PORTS = ("midi-in", "midi-out", "sound", "thru", "keyboard")
KEYS = (*AT_ONCE, "solo", "transpose", "tempo", "count-in", "one-key", "learn", *PORTS)

DEFAULT_BALANCE = Options(Model("", (), ())).balance
OF_ONE_PIECE = frozenset(
    ("start", "end", "loop", "rehearsals", *(each.field for each in SETTINGS if each.group == Group.SCORE))
)


@dataclass(frozen=True, slots=True)
class Choices:
    config: Path | None = None
    general: Mapping[str, Any] = field(default_factory=dict)  # fields of Settings
    by_piece: Mapping[Path | None, Mapping[str, Any]] = field(default_factory=dict)
    learn: bool = False  # from the last takes
    keyboard: bool = True

    def settings(self, score: Path | None) -> Settings:
        return load_settings(score, self.config, **self.general, **self.by_piece.get(score, {}))

    def with_fields(self, fields: Mapping[str, Any], score: Path | None) -> "Choices":
        own = {name: value for name, value in fields.items() if name in OF_ONE_PIECE}
        if own and score is None:
            key = next(each.key for each in SETTINGS if each.field in own)
            raise UserError(f"{key} belongs to one piece; name or open a score first")
        general = {name: value for name, value in fields.items() if name not in own}
        by_piece = {**self.by_piece, score: {**self.by_piece.get(score, {}), **own}}
        return replace(self, general={**self.general, **general}, by_piece=by_piece)

    def changed(self, written: Mapping[str, object], score: Path | None) -> "Choices":
        if unknown := [key for key in written if key not in KEYS]:
            raise UserError(f"there is no setting '{unknown[0][:40]}' here; use {', '.join(KEYS)}")
        switches = {key: text.boolean(written[key], key) for key in ("learn", "keyboard") if key in written}
        return replace(
            self.with_fields(read_values(written, "", Path()), score),
            learn=switches.get("learn", self.learn),
            keyboard=switches.get("keyboard", self.keyboard),
        )
