"""The mixture of real and simulated playing that the models learn from."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from tools.rhythm.anthology import Anthology
from tools.rhythm.cases import Case
from tools.rhythm.composer import made_up_song
from tools.rhythm.corpora import MEASURING, Song
from tools.rhythm.players import excerpt, performed, stretched, top_line, varied
from tools.rhythm.rewriting import in_another_meter, thinned
from tools.rhythm.synthetic import POLYRHYTHMS, polyrhythm, steady_player
from tools.rhythm.tunes import settings, strains, with_left_hand

_NOTES = 500  # of an excerpt
_MEASURED_TUNES = 60


def whole_song(song: Song) -> Case:
    """The upper hand takes the tune as well."""
    parts = song.tune, song.accompaniment
    played, *columns = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("played", "quarters", "hands", "lengths")
    )
    case = Case("song", song.tune.name, played, *columns, song.tune.bars, song.tune.piece, song.tune.fold)
    return case.played_as(played)


def simple_music(songs: list[Song], seed: int = 0) -> list[Case]:
    """The first strains of each song, alone and in each setting that suits them, by a simulated player."""
    rng = np.random.default_rng(seed)
    pairs = [(song, tune) for song in songs for tune in list(strains(song))[:2]]
    return [performed(case, rng) for song, tune in pairs for case in settings(song, tune, rng)]


def traditional_music(anthology: Anthology) -> list[Case]:
    """Airs alone and chorales in four parts, from the fold for measuring, by a simulated player."""
    rng, cases = np.random.default_rng(0), []
    for songs in (anthology.airs, anthology.chorales):
        usable = [song for song in songs if song.tune.fold == MEASURING and next(strains(song), None)]
        for index in rng.permutation(len(usable))[:_MEASURED_TUNES]:
            case = tune = next(strains(usable[index]))
            if tune.corpus == "chorale":
                whole = whole_song(usable[index])
                case = whole.subset(np.flatnonzero(np.isin(whole.bar_of, tune.bar_of)))
            cases.append(replace(performed(case, rng), corpus=tune.corpus, piece=str(index)))
    return cases


class Material:
    """Each method draws one excerpt. Every piece is about as likely, however many have played it."""

    def __init__(self, performances: list[Case], songs: list[Song], anthology: Anthology, seed: int) -> None:
        self._rng, self._performances = np.random.default_rng(seed), performances
        takes = Counter(case.piece for case in performances)
        odds = np.array([min(len(case), 3000) ** 0.5 / takes[case.piece] ** 0.8 for case in performances])
        self._odds = odds / odds.sum()
        self._songs = [song for song in songs if song.tune.fold != MEASURING]
        self._strains = [(song, tune) for song in self._songs for tune in list(strains(song))[:3]]
        self._whole, self._anthology = cache(whole_song), anthology
        self._strains_of = cache(lambda song: list(strains(song)))

    def _pick(self, items):
        return items[self._rng.integers(len(items))]

    def real(self) -> Case:
        rng = self._rng
        return excerpt(self._performances[rng.choice(len(self._odds), p=self._odds)], _NOTES, rng)

    def pianist(self) -> Case:
        """Mostly as played; else one hand alone, or at a learner's slower and steadier pace."""
        case, chance = self.real(), self._rng.random()
        if chance < 0.1 and len(np.unique(case.quarters[case.hands == 0])) > 20:
            case = top_line(case)
        if self._rng.random() < 0.15:
            return performed(stretched(case, self._rng.uniform(1, 1.4)), self._rng)
        return varied(case, self._rng)

    def song(self) -> Case:
        song = self._pick(self._songs)
        case = excerpt(
            self._whole(song) if self._rng.random() < 0.6 else song.accompaniment, _NOTES, self._rng
        )
        return varied(performed(case, self._rng), self._rng)

    def tune(self) -> Case:
        return self._played(*self._pick(self._strains))

    def rewritten(self) -> Case:
        rng = self._rng
        case = self.pianist() if rng.random() < 0.7 else self.song()
        is_recut = rng.random() < 0.6
        case = in_another_meter(case, rng) if is_recut else case
        return case if is_recut and rng.random() < 0.6 else thinned(case, rng)

    def air(self) -> Case:
        while not self._strains_of(song := self._pick(self._anthology.airs)):
            pass
        return self._played(song, self._pick(self._strains_of(song)))

    def chorale(self) -> Case:
        song = self._pick(self._anthology.chorales)
        case = song.tune if self._rng.random() < 0.3 else self._whole(song)
        return varied(performed(excerpt(case, _NOTES // 2, self._rng), self._rng), self._rng)

    def quartet(self) -> Case:
        song = self._pick(self._anthology.quartets)
        return varied(performed(excerpt(self._whole(song), _NOTES, self._rng), self._rng), self._rng)

    def made_up(self) -> Case:
        song = made_up_song(self._rng)
        return self._played(song, song.tune)

    def _played(self, song: Song, tune: Case) -> Case:
        chance = self._rng.random()
        if chance > 0.8:
            tune = with_left_hand(song, tune, self._rng)
        elif chance > 0.45:
            tune = self._pick(settings(song, tune, self._rng)[-2:])
        case = performed(tune, self._rng)
        return varied(case, self._rng) if self._rng.random() < 0.4 else case

    def soloist(self) -> Case:
        """A duet has players in the place of hands."""
        while (case := self.real()).corpus == "duets":
            pass
        return varied(case, self._rng)

    def piano_part(self) -> Case:
        while len(set((case := self._pick(self._songs).accompaniment).hands)) < 2:
            pass
        return varied(performed(excerpt(case, _NOTES, self._rng), self._rng), self._rng)

    def arrangement(self) -> Case:
        rng = self._rng
        song, tune = (
            self._pick(self._strains) if rng.random() < 0.7 else ((new := made_up_song(rng)), new.tune)
        )
        if rng.random() < 0.4:
            found = settings(song, tune, rng)
            hymns = [case for case in found if case.corpus == "hymn"]
            return varied(performed(self._pick(found + 3 * hymns), rng), rng)
        case = with_left_hand(song, tune, rng)  # a piano's tune often lies higher than a voice's
        return varied(
            performed(case.played_as(case.played + np.array([0, 0, rng.integers(13), 0])), rng), rng
        )

    def exercise(self) -> Case:
        """Polyrhythms and mixed tuplets, which the corpora lack. Their bar lines mean nothing."""
        rng = self._rng
        if rng.random() < 0.5:
            return polyrhythm(self._pick(POLYRHYTHMS), 24, rng.uniform(0.005, 0.02), rng)
        return steady_player(40, rng, is_compound=rng.random() < 0.25)

    def mixture(self, notes: dict[str, int]) -> Iterator[Case]:
        """So many notes by each of the methods named."""
        for method, left in notes.items():
            while left > 0:
                case = getattr(self, method)()
                left -= len(case)
                yield case
