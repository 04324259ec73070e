import io

import mido

from accompanist.score.smf_writing import file_bytes, is_storable, meter_event, tempo_event


def test_an_independent_reader_finds_every_event():
    events = [
        (0, tempo_event(100)),
        (0, meter_event(6, 8)),
        (127, b"\x91\x3c\x40"),
        (128, b"\xc2\x05"),
        (20000, b"\xf0\x7e\x01\xf7"),
        (2**29, b"\x81\x3c\x00"),
    ]
    file = mido.MidiFile(file=io.BytesIO(file_bytes({"Flûte": events, "Empty": []}, 96)), charset="utf-8")
    track, tick, found = file.tracks[0], 0, []
    for message in track:
        tick += message.time
        found += [] if message.is_meta else [(tick, bytes(message.bytes()))]
    assert found == events[2:]
    assert (track[1].tempo, track[2].numerator, track[2].denominator) == (600000, 6, 8)
    assert ([each.name for each in file.tracks], file.ticks_per_beat) == (["Flûte", "Empty"], 96)


def test_only_whole_channel_and_exclusive_messages_are_stored():
    assert all(map(is_storable, (b"\x90\x3c\x40", b"\xd0\x01", b"\xf0\xf7")))
    assert not any(map(is_storable, (b"", b"\xf8", b"\xff", b"\x90\x3c", b"\x90\x3c\x80", b"\xf0\x01")))
