"""To follow a hint, as it is printed, gives the right reading. None is given that would not."""

import json
import re
import shlex

import pytest

OPTION = r"""--column \w+=[^\s,]*[^\s,.]|--column \w+=|--blank \S+[^\s.]|--absorption"""


@pytest.fixture
def show(cli, saved):
    """What is said of a table with these rows, and its counts unless it is refused."""

    def run(rows, *words):
        result = cli("show", saved(rows.replace("|", "\n")), "--distance", "9 pc", *words, "--json")
        if result.exit_code:
            return result.stderr, None
        preview = json.loads(result.stdout)
        return result.stderr, (preview["n"], preview["detected"])

    return run


@pytest.mark.parametrize(
    ("rows", "mark", "counts"),
    [
        ("flux_ujy,uplim|90,no|30,radio|80,xray", "radio", (3, 2)),
        ("flux_ujy,Limit|90,det|30,upper", "upper", (2, 1)),
        ("flux_ujy,e_flux|90,5|30,uplim|9,5", "", (3, 1)),
        ("flux_ujy,e_flux|90,5|30,|9,5", "", (3, 1)),
        ("flux_ujy,rms_ujy|90,5|UL,5", "", (2, 1)),
        ("flux_ujy,upp_lim|90,0|30,1", "", (2, 1)),
        ("flux_ujy,f_flux|90,|30,u", "u", (2, 1)),
        ("flux_ujy,Ref,flux_1sig|90,a,5|9,b,5", "", (2, 1)),
        ("flux_ujy,SNR|90,18|9,2", "", (2, 1)),
        ("flux_ujy,flux_l,flux_u|90,85,95|9,4,14", "", (2, 1)),
        ("flux_ujy,flux_errm,flux_errp|90,4,6|9,4,6", "", (2, 1)),
        ("flux_ujy|-90|<30", "", (2, 1)),
        ("ID,Simbad,flux_ujy|1,GJ 1,90|2,GJ 1,80|3,GJ 2,<30", "", (2, 1)),
        ("Star,2MASS,flux_ujy|1,J04112233,90|2,J04112233,80|3,J05112233,<30", "", (2, 1)),
        ("Seq,Ref,OName,flux_ujy|1,a,Vega,90|2,b,Vega,80|3,c,Mira,<30", "", (2, 1)),
    ],
)
def test_a_hint_leads_to_the_right_reading(show, rows, mark, counts):
    said, first_counts = show(rows)
    assert first_counts != counts
    hint = re.split(r"or ignore|or give --blank for|Their flag could", said)[0]
    hint = hint.split(" If ")[-1].replace(":TEXT", f":{mark}")
    words = shlex.split(" ".join(re.findall(OPTION, hint)))
    assert show(rows, *words)[1] == counts


@pytest.mark.parametrize(
    "rows",
    [
        "flux_ujy,z,sigma|90,0.1,210|<30,0.2,180",
        "flux_ujy,z,sigma_v|90,0.1,210|<30,0.2,180",
        "l_Flux,Flux [uJy],u_Flux|,90,:|<,30,",
        "l_Flux,Flux [uJy],u_Flux|0,90,1|1,30,0",
        "ID,SpT,flux_ujy|1,M8.5V,90|2,M8.5V,80|3,L2,<30",
        "ID,Teff,flux_ujy|1,3200,90|2,3200,80|3,2900,<30",
        "ID,AltName,flux_ujy|1,,90|2,,80|3,Mira,<30",
    ],
)
def test_no_hint_that_cannot_be_trusted(show, rows):
    said, counts = show(rows)
    assert "--column" not in said
    assert counts[0] - counts[1] == 1


def test_a_word_for_a_limit_is_not_called_a_blank(show):
    said, counts = show("flux_ujy|90|uplim")
    assert counts is None
    assert "--blank" not in said


@pytest.mark.parametrize("words", [[], ["--absorption"]])
def test_both_signs_are_not_cured_by_absorption(show, words):
    said, counts = show("flux_ujy|140|-21|88", *words)
    assert counts is None
    assert "minus sign marks an upper limit" in said
    assert "--absorption" not in said
