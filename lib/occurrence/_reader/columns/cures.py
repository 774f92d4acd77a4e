"""The wording of a cure, which depends on the option that names the table's columns.

That option is `columns` for a survey and `candidate_columns` for a plan's candidates. A prior's
table has none, so it can only be mended in the file.
"""

from occurrence._common.options import column_option, in_terminal, option

SURVEY_COLUMNS = "columns"


def naming(option_name: str | None, role: str, name: str = "NAME", unit: str = "") -> str:
    """What gives a column its role and its unit, such as `--column flux=NAME:mJy`."""
    if option_name is None:
        header = f"{role} [{unit}]" if unit else role
        return f"a column headed {header!r}"
    choice = f"{name}:{unit}" if unit else name
    if role == "per":  # a denominator has an option of its own
        return option("per", choice)
    return column_option(role, choice, option_name)


def role_option(option_name: str | None, role: str) -> str:
    """The option for a role, with no column in it, such as `--column flux`."""
    if option_name is None:
        return f"a column for {role}"
    if role == "per":
        return option("per")
    if in_terminal():
        return f"{option(option_name)} {role}"
    return f"{option(option_name)} for {role}"


def giving_a_range(option_name: str | None) -> str:
    """What gives a range of distances."""
    if option_name is None:
        return "columns headed distance_min and distance_max"
    return role_option(option_name, "distance_min and distance_max")


def leaving_out(option_name: str | None, *, several: bool = False) -> str:
    """How to be rid of a row, or of several. Only a survey's can be selected by a query."""
    rows = "those rows" if several else "the row"
    if option_name == SURVEY_COLUMNS:
        return f"leave {rows} out with {option('where')}"
    return f"remove {rows}"
