"""What a conversion spells out is limited for the model as a whole, not only for each rule."""

import pytest

import sammy_fide
from sammy_fide.formats import limits

pytestmark = pytest.mark.filterwarnings("ignore::sammy_fide.InputWarning")


def comparisons(count):
    features = "".join(f"   F{number} {{w {number + 1}}}\n" for number in range(6))
    return f"features\n R\n  optional\n{features}constraints\n" + " sum(w) <= 10\n" * count


def groups(count):
    return "features\n R\n" + "".join(
        "  [2..3]\n" + "".join(f"   F{group}_{number}\n" for number in range(5)) for group in range(count)
    )


@pytest.mark.parametrize("model", [comparisons, groups])
def test_many_rules_that_each_fit_are_refused_together(model, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION", 500)
    source = tmp_path / "model.uvl"
    source.write_text(model(1))
    sammy_fide.convert(source, tmp_path / "one.xml")
    source.write_text(model(100))
    with pytest.raises(sammy_fide.InputError, match="together too large to spell out"):
        sammy_fide.convert(source, tmp_path / "many.xml")
    assert not (tmp_path / "many.xml").exists()
