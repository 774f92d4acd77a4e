"""A cure is worded for its reader, and works when it is pasted."""

import shutil
import subprocess

import occurrence
import pytest
from occurrence._common.options import column_option, in_terminal, option, speaking_to

AWKWARD = [
    "10 pc",
    "#2",
    "flux=F (µJy):uJy",
    "spt > 7 and kind != 'T'",
    'say "no"',
    r"$S_\nu$",
    "it's $5!",
    "`a`",
    "~",
    "*",
    "a;b",
    "{a,b}",
    "[Fe/H]",
    "two\nlines",
    "",
]


@pytest.mark.parametrize(
    ("arguments", "python", "notebook", "terminal"),
    [
        (("distance", "10 pc"), 'distance="10 pc"', 'distance="10 pc"', '--distance "10 pc"'),
        (("limit_sigma", 3.0), "limit_sigma=3", "limit_sigma=3", "--limit-sigma 3"),
        (("log", True), "log=True", "log=True", "--log"),
        (("where",), "`where`", "`where`", "--where"),
        (("columns",), "`columns`", "`column`", "--column"),
        (("seed", 12345678), "seed=12345678", "seed=12345678", "--seed 12345678"),
        (("blank", -999.9999), "blank=-999.9999", "blank=-999.9999", "--blank -999.9999"),
    ],
)
def test_each_reader_gets_their_own_form(arguments, python, notebook, terminal):
    assert option(*arguments) == python
    with speaking_to("notebook"):
        assert option(*arguments) == notebook
    with speaking_to("terminal"):
        assert option(*arguments) == terminal


def test_a_column_is_a_dict_in_python_and_a_pair_in_a_terminal():
    assert column_option("flux", "S:mJy") == 'columns={"flux": "S:mJy"}'
    with speaking_to("notebook"):
        assert column_option("flux", "S:mJy") == 'column={"flux": "S:mJy"}'
    with speaking_to("terminal"):
        assert column_option("flux", "S:mJy") == "--column flux=S:mJy"
        assert column_option("name", "", "join_columns") == "--join-column name="


def test_the_reader_is_restored_after_an_error():
    with pytest.raises(KeyError), speaking_to("terminal"):
        assert in_terminal()
        raise KeyError
    assert not in_terminal()


@pytest.mark.parametrize("value", AWKWARD)
def test_a_cure_pasted_into_python_gives_its_value(value):
    assert eval(f"dict({option('where', value)})") == {"where": value}
    assert eval(f"dict({column_option('flux', value)})") == {"columns": {"flux": value}}


@pytest.mark.parametrize("shell", ["sh", "bash"])
@pytest.mark.parametrize("value", AWKWARD)
def test_a_cure_pasted_into_a_shell_gives_its_value(shell, value, tmp_path):
    if shutil.which(shell) is None:
        pytest.skip(f"There is no {shell}.")
    (tmp_path / "F").touch()  # for a pattern to match, if it were left bare
    with speaking_to("terminal"):
        cure = f"{option('where', value)} {column_option('flux', value)}"
    printed = subprocess.check_output([shell, "-c", rf"printf '%s\0' {cure}"], cwd=tmp_path)
    assert printed.decode().split("\0") == ["--where", value, "--column", f"flux={value}", ""]


def test_a_refusal_names_arguments_in_python_and_options_in_a_terminal(cli):
    with pytest.raises(occurrence.InputError, match="smaller `sizes` or fewer `trials`"):
        occurrence.simulate(sizes=[10**8])
    assert "smaller --sizes or fewer --trials" in cli("simulate", "--sizes", 10**8).stderr
