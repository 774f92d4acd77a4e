"""The paper's two tables of data."""

import re
from collections.abc import Iterable

import numpy as np

from occurrence._catalogue.observations import observations, printed
from occurrence._catalogue.priors import luminosities
from occurrence._report.latex import Column, Table, escape, numbers, text

_CREDIT = r"Compiled by Kao \& Shkolnik (arXiv:2306.16460)."
_FOOTNOTES = {
    "a": "An M3 primary lies about 400 au away and is resolved, so this counts as single.",
    "b": "McLean et al. (2012) list two components, but Bardalez Gagliuffi et al. (2019) find no "
    "spectral binary.",
    "c": r"The binary TWA 5Aab lies $127\pm4$ au away, so this counts as single.",
    "d": r"A binary lies at least $102\pm9$ au away, so this counts as single. The distance may "
    r"be $17.1\pm2.5$ pc.",
    "e": r"Gizis et al. (2016) report $3.5\sigma$, which is short of the $4\sigma$ threshold.",
    "f": r"Repaired: the limit is printed in mJy, as 0.10.",
    "g": "Repaired: no flux is printed, so it comes from the luminosity table.",
}
_REPAIRS = {"2MASS J11395113-3159214": "f", "2MASS J10481463-3956062": "g"}
_JOURNALS = {"AA": r"A\&A", "Natur": "Nature", "Sci": "Science", "yCat": "VizieR"}


def _references(*columns: Iterable[str]) -> tuple[list[str], str]:
    """Each row's reference numbers, and the key to them."""
    rows = list(zip(*columns, strict=True))
    order = {key: i for i, key in enumerate(sorted({key for row in rows for key in row}), 1)}

    def cite(key: str) -> str:
        author, year, code = re.split(r"(\d{4})", key, maxsplit=1)
        author = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", author)
        place = re.fullmatch(r"([A-Za-z]+)\.*(\d+)(\w?)\.*(\w+?)[A-Z]", code)
        if not place:
            return f"{author} {year}"
        page = "" if place[1] == "yCat" else f", {place[3]}{place[4]}"
        return f"{author} {year}, {_JOURNALS.get(place[1], place[1])} {place[2]}{page}"

    key = "; ".join(f"({i})~{cite(name)}" for name, i in order.items())
    cells = [", ".join(str(order[name]) for name in row) for row in rows]
    return cells, f"References, by first author: {key}."


def _with_error(header: str, values: Iterable[str], errors: Iterable[str]) -> Column:
    cells = [
        f"{v} & " + (rf"$\,\pm\,${e}" if e else "") for v, e in zip(values, errors, strict=True)
    ]
    return Column(header, cells, "r@{}l")


def _names(names: Iterable[str], marks: Iterable[str]) -> Column:
    signed = (re.sub(r"(?<=\d{4})-(?=\d{4})|(?<=\.\d\d)-", "$-$", escape(name)) for name in names)
    cells = [
        name + (f"$^{{{mark}}}$" if mark else "") for name, mark in zip(signed, marks, strict=True)
    ]
    return Column("Object", cells, "l")


def luminosities_table() -> Table:
    data = printed("quiescent_luminosities")
    data["log_luminosity"] = np.log10(luminosities()["luminosity"]).round(2)
    marks = data["flux_ref"].str[:9].map({"Hallinan2": "a", "Osten2006": "b"}).fillna("")
    marks = marks.mask(data["other_name"].str.startswith("LSR"), "c")
    references, key = _references(data["distance_ref"], data["flux_ref"])
    columns = [
        _names(data["name"], marks),
        text("Type", data["spt"]),
        _with_error("$d$ (pc)", data["distance_pc"], data["distance_err_pc"]),
        _with_error(r"$F_\nu$ ($\mu$Jy)", data["flux_ujy"], data["flux_err_ujy"]),
        numbers(r"$\log_{10} L_\nu$", data["log_luminosity"], 2),
        Column("Refs", references, "l"),
    ]
    notes = (
        rf"{_CREDIT} $L_\nu$, in erg\,s$^{{-1}}$\,Hz$^{{-1}}$, is recomputed from the flux and "
        "distance. WISEP J112254.73+255021.5 and 2MASS J05233822$-$1403022 are "
        "left out, as neither "
        "has a secure quiescent flux. $^a$A floor under varying emission. $^b$Varies a little, "
        "with no strong flares. $^c$Fluxes from resolved imaging are left out, as phase errors can "
        rf"lower them. The references are for the distance and the flux.\par {key}"
    )
    return Table("quiescent_luminosities", "Quiescent radio luminosities.", [columns], notes, data)


def observations_table() -> Table:
    data = observations()
    marks = data["note"] + data["name"].map(_REPAIRS).fillna("")
    ranged = data["distance_min_pc"].str[:-2] + "--" + data["distance_max_pc"].str[:-2]
    flux = data["flux_ujy"].mask(data["flux_ujy"] == "", "$<$" + data["upper_limit_ujy"])
    references, key = _references(data["spt_ref"], data["distance_ref"], data["flux_ref"])
    parallax = data[["parallax_mas", "parallax_err_mas"]].map(
        lambda value: f"{float(value):.2f}" if re.search(r"\.\d{3}", value) else value
    )
    columns = [
        _names(data["name"], marks),
        text("Type", data["spt"]),
        _with_error(r"$\varpi$ (mas)", parallax["parallax_mas"], parallax["parallax_err_mas"]),
        _with_error(
            "$d$ (pc)",
            data["distance_pc"].replace("", np.nan).fillna(ranged),
            data["distance_err_pc"],
        ),
        _with_error(r"$F_\nu$ ($\mu$Jy)", flux, data["flux_err_ujy"]),
        Column("Refs", references, "l"),
    ]
    footnotes = " ".join(f"$^{mark}${note}" for mark, note in _FOOTNOTES.items())
    notes = (
        rf"{_CREDIT} Limits are $3\sigma$. A distance beside a parallax is rounded, and not used. "
        rf"The references are for the type, the distance and the flux. {footnotes}\par {key}"
    )
    caption = "Radio observations of single ultracool dwarfs."
    return Table("observations", caption, [columns], notes, data, list(data["group"]))
