import random
from itertools import accumulate
from pathlib import Path

import pytest

from accompanist.cli.main import main
from accompanist.engine.model_file import load_model
from accompanist.engine.options import Follow
from accompanist.fit.regression import largest_pole, own_weights
from accompanist.score.performance import PlayedNote, messages_of
from accompanist.score.recording import write_recording
from accompanist.take.journal import Header
from accompanist.take.writer import save_take
from tests.support.engine import bass, duet_of, options_of, play, run, steady, tune

BEATS = 400


def wandering(seed=0):
    luck = random.Random(seed)
    drift = accumulate((luck.gauss(0, 0.004) for _ in range(BEATS)), lambda level, step: 0.95 * level + step)
    return [at + luck.gauss(0, 0.01) for at in accumulate((0.5 + each for each in drift), initial=1.0)][
        :BEATS
    ]


def partner(solo, gamma):
    """A simulated second player."""
    luck, own = random.Random(1), solo[:2]
    for n in range(2, len(solo)):
        change = sum(weight * (solo[n - lag] - own[n - lag]) for lag, weight in enumerate(gamma, 1))
        own.append(2 * own[-1] - own[-2] + change + luck.gauss(0, 0.003))
    return own


def write_match(path, times):
    lines = [
        "info(midiClockUnits,500).",
        "info(midiClockRate,500000).",
        "scoreprop(timeSignature,4/4,1:1,0,0.0).",
    ]
    for k, at in enumerate(times):
        tick = round(at * 1000)
        lines.append(
            f"snote(n{k},[C,n],4,1:1,0,1/4,{k},{k + 1},[staff1])-note(n{k},60,{tick},{tick + 99},64,0,0)."
        )
    path.write_text("\n".join(lines))


def write_take(folder, when, **more):
    duet = duet_of(tune(BEATS), bass(BEATS, 1))
    folder.mkdir()
    save_take(
        folder, Header.now(duet, options_of(**more)), run(duet, play(duet.solo.notes, when), **more).events
    )


def test_the_published_models_have_the_published_weights_and_poles():
    assert own_weights(load_model("ensemble")) == pytest.approx([0.79, -0.11, -0.03, 0.05, -0.04, 0.06])
    assert largest_pole(load_model("ensemble")) == pytest.approx(0.794, abs=0.001)
    assert largest_pole(load_model("ensemble-eighths")) == pytest.approx(0.916, abs=0.001)


def test_a_take_gives_back_the_model_that_played_it(tmp_path, capsys):
    times = wandering()
    write_take(tmp_path / "take", lambda quarter: times[int(quarter)], follow=Follow.OFF)
    assert main(["fit", str(tmp_path / "take"), "--out", str(tmp_path / "mine.yaml")]) == 0
    fitted, published = load_model(str(tmp_path / "mine.yaml")), load_model("ensemble")
    assert fitted.gamma + fitted.omega == pytest.approx(published.gamma + published.omega, abs=0.01)
    assert "R 1.00, error 0." in capsys.readouterr().out


def test_selection_finds_the_terms_that_a_duet_partner_uses(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_match(tmp_path / "duet.match", solo := wandering())
    write_match(tmp_path / "duet.secondo", partner(solo, (0.6, -0.4)))
    assert main(["fit", "duet.match"]) == main(["fit", "."]) == 0
    model = load_model("fitted-2.yaml")
    assert model.gamma + model.omega == pytest.approx((0.6, -0.4, 0, 0, 0, 0, 0, 0), abs=0.06)
    assert (model.gamma + model.omega).count(0) >= 4


def test_a_recording_of_two_players_is_fitted_with_its_score(tmp_path):
    def track(notes, times):
        return messages_of(PlayedNote(at, n.pitch, 64, at + 0.2) for n, at in zip(notes, times, strict=True))

    upper, lower, solo = tune(BEATS), bass(BEATS, 1), wandering()
    written = [quarter / 2 for quarter in range(BEATS)]
    write_recording(tmp_path / "score.mid", {"Solo": track(upper, written), "Piano": track(lower, written)})
    write_recording(
        tmp_path / "us.mid", {"B": track(lower, partner(solo, (0.6, -0.4))), "A": track(upper, solo)}
    )
    flags = ["--score", str(tmp_path / "score.mid"), "--out", str(tmp_path / "us.yaml")]
    assert main(["fit", str(tmp_path / "us.mid"), *flags]) == 0
    assert load_model(str(tmp_path / "us.yaml")).gamma == pytest.approx((0.6, -0.4, 0, 0), abs=0.06)


def test_an_unstable_fit_is_refused_and_not_written(tmp_path, capsys):
    write_match(tmp_path / "duet.match", solo := wandering())
    write_match(tmp_path / "duet.secondo", partner(solo, (0.6, -0.4)))
    assert (
        main(["fit", str(tmp_path), "--lags", "1", "--own-lags", "0", "--out", str(tmp_path / "m.yaml")]) == 2
    )
    assert "unstable" in capsys.readouterr().err
    assert not (tmp_path / "m.yaml").exists()


def test_a_take_with_nothing_to_learn_from_is_refused(tmp_path, capsys):
    write_take(tmp_path / "take", steady, follow=Follow.OFF)
    assert main(["fit", str(tmp_path / "take"), "--out", str(tmp_path / "m.yaml")]) == 2
    assert "would not follow" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(20))
def test_a_damaged_match_file_gets_one_line(tmp_path, capsys, seed):
    luck, path = random.Random(seed), tmp_path / "duet.match"
    write_match(path, [1.0, 1.5, 2.0])
    letters = list(path.read_text())
    for _ in range(3):
        letters[luck.randrange(len(letters))] = luck.choice(("", ",", "0", "9e99", "(", "nan", "-"))
    path.write_text("".join(letters))
    assert main(["fit", str(path), "--out", str(tmp_path / "m.yaml")]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_a_model_file_of_version_1_still_opens():
    model = load_model(str(Path(__file__).parent / "samples" / "version-1.yaml"))
    assert model.gamma == (0.4467, -0.2241, 0.0, -0.1043)
    assert model.omega == (-0.2689, 0.0, 0.1022, 0.1135)
