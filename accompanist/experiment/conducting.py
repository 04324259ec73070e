"""Lead a player through a session: the instruction, the trial, the questions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from accompanist.errors import UserError
from accompanist.experiment import dialogue
from accompanist.experiment.console import TrialConsole
from accompanist.experiment.enrolment import Enrolment
from accompanist.experiment.plan import Music, Trial, TrialSet
from accompanist.experiment.protocol import Compare
from accompanist.experiment.questions import ORDINALS
from accompanist.experiment.session import Answer, Attempt, Result
from accompanist.live.session import Session
from accompanist.live.updates import Ending, Outcome
from accompanist.settings.model import Settings
from accompanist.take.recovery import recover


class Conductor:
    """Ctrl-C comes out as KeyboardInterrupt, and the end of the input as EOFError. Both lose nothing."""

    def __init__(
        self, enrolment: Enrolment, play: Callable[[Music, Path], Outcome], tabulate: Callable[[], None]
    ) -> None:
        self._file, self._music = enrolment.file, enrolment.music
        self._play, self._tabulate = play, tabulate

    def run(self) -> None:
        if self._file.session.attempts:
            dialogue.say("Resuming where you stopped.")
        self._salvage()
        told = ""
        for trial_set in self._file.session.sets:
            if self._file.session.is_done(trial_set):
                continue
            if trial_set.instructions not in ("", told):
                told = trial_set.instructions
                dialogue.say(f"\n{told}")
            for trial in trial_set.trials:
                while not self._file.session.is_kept(trial):
                    self._attempt(trial_set, trial)
            for question in trial_set.questions:
                if self._file.session.answer(trial_set, question.name) is None:
                    answer = dialogue.ask(question, len(trial_set.trials))
                    self._file.answer(Answer(trial_set.number, question.name, answer))
            self._tabulate()

    def _salvage(self) -> None:
        """After a crash, rebuild what was played. The trial is played again all the same."""
        for attempt in self._file.session.attempts:
            if attempt.result is Result.STARTED:
                with suppress(UserError):
                    recover(self._file.folder / attempt.folder_name)
                self._file.end(attempt, Result.INTERRUPTED)

    def _attempt(self, trial_set: TrialSet, trial: Trial) -> None:
        dialogue.say(f"\n{self._heading(trial_set, trial)}")
        attempt = self._file.session.last_attempt(trial)
        if attempt is None or attempt.result is not Result.PLAYED:
            if trial_set.condition.instruction:
                dialogue.say(trial_set.condition.instruction)
            dialogue.typed("Press Enter when you are ready:")
            attempt = self._played(trial)
        if attempt:
            self._file.end(attempt, Result.REDONE if dialogue.wants_to_redo() else Result.KEPT)

    def _played(self, trial: Trial) -> Attempt | None:
        music, attempt = self._music[trial.fingerprint], self._file.begin(trial)
        tones = music.options.count_in
        dialogue.say(f"Come in after the {tones} tones." if tones > 1 else "Play.")
        folder = self._file.folder / attempt.folder_name
        outcome = self._play(music, folder)
        if outcome.folder != folder:
            raise UserError(
                f"there is no room in {folder}, so the take went to {outcome.folder}; make room, and resume"
            )
        is_played = outcome.ending is Ending.FINISHED and outcome.saved and outcome.solo_notes > 0
        unplayed = Result.REDONE if outcome.ending is Ending.STOPPED else Result.INTERRUPTED
        self._file.end(attempt, Result.PLAYED if is_played else unplayed)
        if outcome.ending is Ending.INTERRUPTED:
            raise KeyboardInterrupt
        if outcome.problem:
            raise UserError(f"{outcome.problem}; the same command resumes at this trial")
        if not is_played:
            dialogue.say("That trial comes again." if outcome.solo_notes else "No notes were heard.")
        return attempt if is_played else None

    def _heading(self, trial_set: TrialSet, trial: Trial) -> str:
        title = self._music[trial.fingerprint].duet.title
        if trial_set.practice:
            return f"Practice: {title}"
        numbers = [
            each.number for group in self._file.session.sets if not group.practice for each in group.trials
        ]
        place, size = trial_set.trials.index(trial), len(trial_set.trials)
        is_compared = trial_set.compare is not Compare.NONE and 1 < size <= len(ORDINALS)
        within = f" (the {ORDINALS[place]} of {size} to compare)" if is_compared else ""
        return f"Trial {numbers.index(trial.number) + 1} of {len(numbers)}{within}: {title}"


def conduct(enrolment: Enrolment, settings: Settings, tabulate: Callable[[], None]) -> None:
    """On real instruments. Of `settings`, only the instruments' and the latency count."""

    def play(music: Music, folder: Path) -> Outcome:
        folder.mkdir(exist_ok=True)
        options = replace(music.options, latency_seconds=settings.latency_ms / 1000)
        with console.during_a_trial():
            return live.play(music.duet, options, folder)

    with TrialConsole() as console, Session(settings, console) as live:
        dialogue.say("\n".join(live.route.lines()))
        Conductor(enrolment, play, tabulate).run()
