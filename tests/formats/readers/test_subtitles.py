import pytest

from hr_depparse.text.decoding import InputError


def test_only_notes_and_names_are_left_out_of_webvtt(blocks):
    lines = [
        *("WEBVTT", "Kind: captions", "", "NOTE Ne.", "Ne.", " ", "00:01.000 --> 00:02.000", " "),
        *("Prvi.", " ", "ime", "00:02.000 --> 00:03.000", "Drugi.", "", "Treći.", "", "NOTE Ne."),
    ]
    assert blocks("a.vtt", "\n".join(lines)) == ["Prvi. Drugi. Treći."]


@pytest.mark.parametrize("times", ["00:00:05 --> 00:00:07", "00:00:05.000 -> 00:00:7"])
@pytest.mark.parametrize(("name", "start"), [("a.vtt", "WEBVTT"), ("a.srt", "1")])
def test_a_cue_with_broken_times_is_refused(read, name, start, times):
    with pytest.raises(InputError, match="line 6: the cue's times are broken"):
        read(name, f"{start}\n00:00:01.000 --> 00:00:02.000\nDa.\n\n2\n{times}\nNe.\n")
