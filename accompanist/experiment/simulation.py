"""Run a session with a simulated soloist in the player's seat."""

import random

from accompanist.engine.events import Event
from accompanist.experiment.conditions import simulated_pace
from accompanist.experiment.enrolment import Enrolment
from accompanist.experiment.plan import Music, Trial, TrialSet
from accompanist.experiment.session import Result, Session
from accompanist.experiment.soloist import Traits, simulate, solo_chords, written_tempo
from accompanist.experiment.study import Takes
from accompanist.take.journal import Header
from accompanist.take.writer import save_take


def run_simulated(enrolment: Enrolment, takes: Takes) -> None:
    file = enrolment.file
    for trial_set in file.session.sets:
        for trial in trial_set.trials:
            if not file.session.is_kept(trial):
                music = enrolment.music[trial.fingerprint]
                events = simulated_trial(file.session, trial_set, trial, music)
                attempt = file.begin(trial)
                folder = file.folder / attempt.folder_name
                take = save_take(folder, Header.now(music.duet, music.options, simulated=True), events)
                takes.add(folder, take, trial_set)
                file.end(attempt, Result.KEPT)


def simulated_trial(session: Session, trial_set: TrialSet, trial: Trial, music: Music) -> list[Event]:
    """The trials of one set share their seed, so that the models meet the same intentions and noise."""
    duet, options = music.duet, music.options
    occasion = f"{trial_set.part} {trial_set.repeat} {trial_set.condition.name} {trial.score}"
    seed = f"{session.seed} {session.number} {occasion}"
    positions = list(solo_chords(duet, options))
    bars = tuple(bar for bar in duet.bars if bar.end > positions[0] and bar.quarter <= positions[-1])
    pace = simulated_pace(trial_set.condition, bars, written_tempo(duet, options, 0.0), random.Random(seed))
    return simulate(duet, options, pace, trial_set.simulation or Traits(), f"{seed} noise")
