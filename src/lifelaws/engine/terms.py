"""Weighted terms over observations, of which some are summed and the others kept one by one."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.compiled import CompiledSums, may_run_compiled_code
from lifelaws.engine.elementwise import program
from lifelaws.engine.graph import Node
from lifelaws.engine.operations import expand


class Terms:
    """Each point has a table of its own, shaped (column, observation): the weights, the `columns`, and zeros
    up to `height`, which are worked in. NumPy supplies whatever is not compiled."""

    def __init__(
        self,
        summed: Sequence[Node],
        kept: Sequence[Node],
        columns: Sequence[str],
        compiled: bool = True,
        draft: bool = False,
    ) -> None:
        plain, self._columns = expand([*summed, *kept]), columns
        self.given, self.summed = 1 + len(columns), len(summed)
        self.kernel = None
        if compiled and may_run_compiled_code():
            for_points = partial(program, draft=draft)
            self.kernel = CompiledSums(plain[: len(summed)], columns, for_points, plain[len(summed) :], draft)
        self._by_numpy = self.kernel.foreign if self.kernel else plain
        self._program = Program(self._by_numpy)
        self._first_kept = self.given + (len(self._by_numpy) if self.kernel else len(summed))
        self.height = self._first_kept + len(kept)

    @np.errstate(all="ignore")
    def __call__(self, tables: Array, values: dict[str, Array]) -> tuple[Array, Array]:
        """The sums, shaped (point, term), and the kept terms, shaped (point, term, observation)."""
        if self._by_numpy:
            used = tables[..., : 1 + np.flatnonzero(tables[:, 0].any(axis=0)).max(initial=0)]
            weight, inputs = used[:, 0], {name: value[:, None] for name, value in values.items()}
            inputs |= {name: np.where(weight, used[:, i], np.nan) for i, name in enumerate(self._columns, 1)}
            for i, column in enumerate(self._program(inputs), self.given):
                used[:, i] = column if self.kernel else np.where(weight, weight * column, 0)
        if self.kernel:
            sums = self.kernel(tables, np.arange(len(tables)), values)
        else:
            # In order, so that the padding of a batch cannot change a sum.
            sums = tables[:, self.given : self._first_kept].cumsum(axis=2)[..., -1]
        return sums, tables[:, self._first_kept :]
