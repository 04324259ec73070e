import struct

import mido
import pytest

from accompanist.score.load import open_duet
from accompanist.score.model import Meter, Tempo
from accompanist.score.performance import TimedMessage
from accompanist.score.recording import read_recording, write_recording
from tests.support.scores import line, midi_file, named, pitches, read, saved, sounded, track

TUNE = line(60, 62)
PLAIN = midi_file(track(TUNE))
RIFF = b"RIFF" + struct.pack("<I", len(PLAIN) + 12) + b"RMIDdata" + struct.pack("<I", len(PLAIN)) + PLAIN


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (midi_file(track(TUNE), kind=0), ""),
        (RIFF, ""),
        (midi_file(track("00 903c50 60 3c00 00 3e50 60 3e00")), ""),
        (midi_file(track("00 903c50 00 ff010141 60 3c00 00 3e50 60 3e00")), ""),
        (midi_file(track(TUNE, end=b"")), ""),
        (midi_file(b"XFIH\0\0\0\4MTrk", track(TUNE), count=1), "chunk"),
        (PLAIN + bytes(20), "stray bytes"),
        (midi_file(track(TUNE), count=3), "counts 3 tracks"),
        (midi_file(track(TUNE), count=0), "counts 0 tracks"),
        (midi_file(b"MTrk\0\0\0\2" + track(TUNE)[8:]), "stated length"),
        (midi_file(track("00 ff5902 1405", TUNE)), "key signature"),
        (midi_file(track("00 ff5101 07", TUNE)), "tempo"),
        (midi_file(track("00 ff5801 03", TUNE)), "time signature"),
        (midi_file(track("00 903cc8 60 803c00", line(62))), "over 127"),
        (midi_file(track(TUNE, "00 90", end=b"")), "cut short"),
        (midi_file(track("00 f002 4310", TUNE)), "system exclusive"),
    ],
)
def test_odd_files_give_their_notes_and_say_what_was_mended(tmp_path, content, remark):
    score = read(tmp_path, content)
    assert sounded(score.parts[0]) == [(0, 60, 1), (1, 62, 1)]
    assert [remark in each for each in score.ignored] == ([True] if remark else [])


def test_type_2_tracks_follow_one_another(tmp_path):
    score = read(tmp_path, midi_file(track(TUNE), track(line(48)), kind=2))
    assert sounded(score.parts[1]) == [(2, 48, 1)]


def test_smpte_ticks_are_real_time(tmp_path):
    slow = "00 ff5103 0f4240"  # 60 quarters a minute
    path = saved(
        tmp_path, midi_file(track(slow, "32 903c50 64 803c00"), division=0xE704)
    )  # 100 ticks a second
    assert [timed.seconds for timed in read_recording(path)] == [0.5, 1.5]
    assert sounded(read(tmp_path, path.read_bytes()).parts[0]) == [(0.5, 60, 1)]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ("00 903c50", [(0, 60, 4)]),
        ("00 903c50 60 903c50 60 803c00", [(0, 60, 1), (1, 60, 1)]),
        ("00 903c50 60 903c50 00 803c00 60 803c00", [(0, 60, 1), (1, 60, 1)]),
        ("00 903c50 30 b07b00", [(0, 60, 0.5)]),
        ("00 992450 00 892400", [(0, 36, 0.0312)]),
    ],
)
def test_every_note_gets_an_end(tmp_path, events, expected):
    assert sounded(read(tmp_path, midi_file(track(events))).parts[0]) == expected


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "shift_jis") for name in ("ピアノ", "伴奏", "歌", "ﾋﾟｱﾉ", "右手 RH")),
        *((name, "cp1252") for name in ("Flûte", "élément", "CANÇÃO", "Cor d\u2019harmonie", "Violón")),
        ("Žofie 右", "utf-8"),
    ],
)
def test_names_in_any_encoding(tmp_path, name, encoding):
    assert read(tmp_path, midi_file(track(named(name, encoding), TUNE))).parts[0].name == name


def test_names_cannot_drive_a_terminal(tmp_path):
    assert read(tmp_path, midi_file(track(named("a\x1b[2J\nb"), TUNE))).parts[0].name == "a [2J b"


def test_karaoke_title(tmp_path):
    score = read(tmp_path, midi_file(track(b"\x00\xff\x01\x06@TSong"), track(named("Melody"), TUNE)))
    assert (score.title, score.parts[0].name) == ("Song", "Melody")


def test_pickup_meters_tempos_and_markers(tmp_path):
    conductor = track("00 ff5804 01021808 60 ff5804 06031808 00 ff060141 00 ff5103 0f4240")
    score = read(tmp_path, midi_file(conductor, track(line(*range(60, 67)))))
    assert [(bar.quarter, bar.number, bar.mark) for bar in score.bars] == [
        (0, "0", ""),
        (1, "1", "A"),
        (4, "2", ""),
    ]
    assert {bar.meter for bar in score.bars} == {Meter(6, 8)}
    assert score.tempos == (Tempo(0, 120), Tempo(1, 60))


def test_the_accompaniment_keeps_instruments_channels_controllers_and_drums(tmp_path):
    band = track(
        named("Song"),
        "00 f005 7e7f0901f7 00 c049 00 c220 00 b20764",
        TUNE,
        line(40, channel=2),
        line(36, channel=9),
    )
    duet = open_duet(saved(tmp_path, midi_file(band, kind=0)))
    bass, drums = duet.accompaniment
    assert [duet.title, duet.solo.name, bass.name, drums.name] == ["Song", "Flute", "Acoustic Bass", "Drums"]
    assert [control.message.hex() for control in bass.controls] == ["f07e7f0901f7", "c220", "b20764"]
    assert (bass.notes[0].channel, drums.notes[0].channel, pitches(drums)) == (2, 9, [36])


def test_the_pedal_of_a_shared_channel_goes_to_the_accompaniment(tmp_path):
    duet = open_duet(saved(tmp_path, midi_file(track("00 b0407f", TUNE), track(line(48)))))
    assert [control.message.hex() for control in duet.accompaniment[0].controls] == ["b0407f"]


def test_an_unquantized_score_keeps_its_axis(tmp_path):
    score = read(tmp_path, midi_file(track("07 903c50 02 4050 59 3c00 01 4000"), division=100))
    assert sounded(score.parts[0]) == [(0.07, 60, 0.91), (0.09, 64, 0.9)]


def test_recordings_are_written_to_the_millisecond(tmp_path):
    played = [TimedMessage(0.0123, b"\x90\x3c\x50"), TimedMessage(7200.4567, b"\x80\x3c\x00")]
    write_recording(tmp_path / "take.mid", {"Solo": [*played, TimedMessage(1, b"\xf8")]})
    back = read_recording(tmp_path / "take.mid")
    assert [timed.message for timed in back] == [timed.message for timed in played]
    assert [timed.seconds for timed in back] == pytest.approx([0.0123, 7200.4567], abs=1e-4)
    assert mido.MidiFile(tmp_path / "take.mid").length == pytest.approx(7200.4567, abs=1e-4)
