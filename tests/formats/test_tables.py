"""Tables as testers keep them."""

import pytest

from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.model.errors import InputWarning
from sammy_fide.model.formula import Formula
from tests.formats.support import assert_refused, put, uvl

MEMBERS = [
    "OS",
    "\talternative",
    "\t\tLinux",
    '\t\t"Mac OS"',
    "Log",
    "\talternative",
    "\t\tOn",
    "\t\tOff",
    "Wifi",
    "Pen",
]


@pytest.fixture
def read(tmp_path):
    """Each row in short: +A for selected, -A for deselected, and nothing for undecided."""
    formula = read_formula(put(tmp_path / "m.uvl", uvl(members=MEMBERS)))

    def read(text):
        sample = read_sample(put(tmp_path / "s", text) if isinstance(text, str) else text, formula)
        return [" ".join("-+"[on] + name for name, on in row.items()) for row in sample]

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Wifi\tPen\nOn\tOFF\noff\t\n", ["+Wifi -Pen", "-Wifi"]),
        ("Wifi,Pen\nY,N\nenabled,disabled\n", ["+Wifi -Pen"] * 2),
        ("Wifi;Pen\nx;\n;X\n;\n", ["+Wifi -Pen", "-Wifi +Pen"]),
        ("Test;Wifi;Pen\nbare;;\nfull;x;?\n", ["-Wifi -Pen", "+Wifi"]),
        ("Wifi;Pen\nx;-\n;x\n", ["+Wifi -Pen", "+Pen"]),
        ("Wifi;Pen\nx;0\n;x\n", ["+Wifi -Pen", "+Pen"]),
        ("Wifi;Pen;Done\n+;-;x\n", ["+Wifi -Pen"]),
        ("Wifi;Pen;Passed\n1;0;yes\n", ["+Wifi -Pen +Passed"]),
        ("Wifi;Pen;Passed\nx;;no\n", ["+Wifi -Pen -Passed"]),
        ("OS\nLinux\nmac os\n", ["+OS +Linux -Mac OS", "+OS -Linux +Mac OS"]),
        (
            "Plan\n\nOS\tLog\tPen\nLinux\tOff\t1\nnone\tOn\t0\n",
            ["+OS +Log +Pen +Linux -Mac OS -On +Off", "-OS +Log -Pen -Linux -Mac OS +On -Off"],
        ),
        ("OS;Pen\nLinux;x\n;x\nx;\n", ["+OS +Pen +Linux -Mac OS", "-OS +Pen -Linux -Mac OS", "+OS -Pen"]),
        ("OS;Pen\nLinux;+\n;-\n+;0\n", ["+OS +Pen +Linux -Mac OS", "-Pen", "+OS"]),
        ("Configuration;OS;Log\n0;-;+\n1;+;On\n", ["-OS +Log", "+OS +Log +On -Off"]),
        ("Log;On;Off\nOff;off;off\n", ["-Log -On -Off"]),
    ],
)
def test_meaning(read, text, rows):
    assert read(text) == rows


def test_an_empty_row_among_marks_is_not_skipped_silently(read):
    with pytest.warns(InputWarning, match="s:3: an empty row is skipped"):
        assert len(read("Wifi\tPen\nx\t\n\t\n\tx\n")) == 2


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Wifi\tPen\nsometimes\tnever\n", 2, 'the cell "sometimes" in column "Wifi"'),
        ("Wifi,Pen\n1,0\n0,X\n1,1\n", 3, 'the cell "X" in column "Pen" is ambiguous'),
        ("OS,Log\nLinux,On\nBSD,Off\n", 3, '"BSD" in column "OS" is not +, -, 0 (undecided) or a word such as on, nor'),
        ("Test,Wifi,Pen\n", 1, "a header, but no rows"),
        ("OS,Linux\nLinux,+\n", 2, 'the cell "Linux" in column "OS"'),
    ],
)
def test_a_cell_that_cannot_be_read_is_named(tmp_path, read, text, line, cause):
    assert_refused(put(tmp_path / "s", text), line, cause, read)


def test_without_a_model_nothing_is_lost_silently(tmp_path):
    with pytest.warns(InputWarning, match='the column "OS" is taken for the names of the rows'):
        assert list(read_sample(put(tmp_path / "s", "OS,Pen\nLinux,yes\n"))) == [{"Pen": True}]
    assert_refused(put(tmp_path / "s", "A,B,C\nyes,hm,eh\n"), 2, '"hm" in column "B"', read_sample)


def test_a_header_in_another_letter_case(read):
    with pytest.warns(InputWarning, match='another letter case are taken for the features "Wifi", "Pen"'):
        assert read("CONFIGURATION;WIFI;pen\n0;+;-\n") == ["+Wifi -Pen"]
    with pytest.warns(InputWarning, match='"OS"'):
        assert read("os,Pen\nLINUX,no\n") == ["+OS -Pen +Linux -Mac OS"]


@pytest.mark.filterwarnings("error")
def test_letter_case_is_not_guessed_where_two_could_be_meant(tmp_path):
    formula = Formula(4, [], {"ab": 1, "Ab": 2, "C": 3, "name": 4}, [])
    sample = read_sample(put(tmp_path / "s", "Name;AB;c;C\nfirst;+;+;-\n"), formula)
    assert (sample.features, sample._labels) == (("AB", "c", "C"), ["first"])


def test_names_that_kept_their_quotes_from_an_sxfm_model(read):
    assert read('Configuration;"""Mac OS"""\n0;+\n') == ["+Mac OS"]


def test_labelled_rows_without_any_feature_are_read_back(tmp_path):
    assert read_sample(put(tmp_path / "s", "Configuration\nbare.config\nother\n")).labels == ("bare.config", "other")
