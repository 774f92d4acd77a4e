"""What a header says of its column."""

from occurrence._reader.table import Column


def test_a_columns_repr_stays_as_it_goes_into_the_sha256_of_a_dataframe():
    assert repr(Column.of(2, "ln  Flux [mJy]")) == (
        "Column(position=2, header='ln Flux [mJy]', name='ln Flux', unit='mJy', "
        "logarithmic=True, mark=None)"
    )
