import pkgutil
import subprocess
import sys

import pytest

import sammy_fide


def modules_loaded_by(code):
    listing = subprocess.check_output([sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"], text=True)
    return set(listing.split())


def test_importing_the_package_loads_nothing_else():
    assert modules_loaded_by("import sammy_fide") - modules_loaded_by("pass") == {"sammy_fide"}


def test_the_verifier_shares_no_code_with_the_solver():
    assert "sammy_fide.solver" not in modules_loaded_by("from sammy_fide import verify")


def test_every_public_name_exists_and_is_documented():
    assert set(sammy_fide.__all__) <= set(dir(sammy_fide))
    assert all(getattr(sammy_fide, name).__doc__ for name in sammy_fide.__all__)
    with pytest.raises(AttributeError, match="smaple"):
        sammy_fide.smaple  # noqa: B018


def test_no_subpackage_can_shadow_a_public_name():
    assert {module.name for module in pkgutil.iter_modules(sammy_fide.__path__)}.isdisjoint(sammy_fide.__all__)
