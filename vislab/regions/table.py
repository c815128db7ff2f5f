"""A dictionary of columns that shows itself as a table."""

from __future__ import annotations

import csv
import html
import io
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array
from vislab.spreadsheet import inert

_ROWS_SHOWN = 100


class Table(dict[str, Array]):
    """A `dict` of equally long columns, which a notebook shows as a table (chapter 10).

    Add a column as in any `dict`. `pandas.DataFrame(table)` takes it as it is.

    >>> table = Table(area=np.array([4, 9]))
    >>> table["side"] = np.sqrt(table["area"])
    >>> table.select(table["area"] > 5)
    {'area': array([9]), 'side': array([3.])}
    """

    def select(self, rows: ArrayLike | slice) -> Table:
        """Return a new table of the `rows` that a mask, a list of row numbers or a slice picks.

        To sort by area, use `table.select(np.argsort(table["area"]))`.
        """
        count = self._row_count()
        try:
            picked = np.arange(count)[rows if isinstance(rows, slice) else np.asarray(rows) if np.size(rows) else []]
        except IndexError as error:
            raise ValueError(f"rows must be a mask or row numbers for a table of {count} rows: {error}.") from None
        return Table({name: np.asarray(column)[picked.ravel()] for name, column in self.items()})

    def to_csv(self) -> str:
        """Return the table as CSV text, with every digit.

        Save it with `Path("coins.csv").write_text(table.to_csv(), encoding="utf-8")`. Text that a spreadsheet would
        run as a formula gets an apostrophe in front.

        >>> print(Table(area=np.array([4, 9]), x=np.array([0.5, 2])).to_csv(), end="")
        area,x
        4,0.5
        9,2.0
        """
        lines = []
        for row in [list(self), *self._rows(self._row_count())]:
            line = io.StringIO()
            cells = [value if isinstance(value, Number) else inert(str(value)) for value in row]
            csv.writer(line).writerow(cells)  # With its default line end, it quotes both kinds of break.
            lines.append(line.getvalue().removesuffix("\r\n") + "\n")
        return "".join(lines)

    def _repr_html_(self) -> str:
        count = self._row_count()
        caption = f"{count:,} {'row' if count == 1 else 'rows'}"
        if count > _ROWS_SHOWN:
            caption += f", of which the first {_ROWS_SHOWN} are shown"
        head = "".join(f'<th scope="col">{html.escape(str(name))}</th>' for name in self)
        body = "".join(
            "<tr>" + "".join(f"<td>{html.escape(_short(value))}</td>" for value in row) + "</tr>"
            for row in self._rows(_ROWS_SHOWN)
        )
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="overflow: auto; max-height: 30em" tabindex="0">'
            f'<table class="dataframe"><caption style="caption-side: top; text-align: left">{caption}</caption>'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        )

    def _rows(self, limit: int) -> list[tuple[Any, ...]]:
        return list(zip(*(np.asarray(column)[:limit].tolist() for column in self.values()), strict=True))

    def _row_count(self) -> int:
        shapes = {name: np.shape(column) for name, column in self.items()}
        count = next((shape[0] for shape in shapes.values() if shape), 0)
        for name, shape in shapes.items():
            if shape != (count,):
                raise ValueError(f"The column {name!r} has shape {shape}. Give it one value for each of {count} rows.")
        return count


def _short(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.3g}" if 0 < abs(value) < 0.001 else f"{value:.3f}"
