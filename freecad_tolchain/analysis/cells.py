"""Plays in groups that move independently, so that each is worked on alone and as dense arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.linalg import splu

from ..model.space import Array
from .kinematics import Kinematics, Play
from .rows import Rows, linked, union

MOST_DENSE = 100
"""A cell of more plays than this is too large for the methods that take it as one dense array."""

_PIECE = 24  # plays
_SOFTNESS = 1e-10
_FELT = 1e-5


class Cell:
    """Some plays, with the ``loose`` columns that move in them. Dense rows are over ``columns``,
    and the loose ones are at the positions ``free`` among those."""

    def __init__(self, plays: Sequence[Play], loose: Array, *others: Rows) -> None:
        """``others`` are rows whose columns are wanted too."""
        self.plays, self.loose = list(plays), loose
        self.columns = union([loose, *(r.columns for r in (*others, *(p.state for p in plays)))])
        self.free = self.columns.searchsorted(loose)

    @property
    def is_large(self) -> bool:
        return len(self.plays) > MOST_DENSE

    def gaps_of(self, plays: Sequence[Play]) -> Array:
        rows = [play.shape @ play.state.over(self.columns) for play in plays]
        return np.vstack([np.zeros((0, len(self.columns))), *rows])

    def gaps_with(self, count: int) -> Array:
        """With ``count`` directions round each cylinder."""
        return self.gaps_of([play.with_ring(count) for play in self.plays])

    @cached_property
    def gaps(self) -> Array:
        return self.gaps_of(self.plays)


def cells(plays: Sequence[Play], loose: Array) -> list[Cell]:
    """Two plays are in one cell if they share a column that is marked ``loose``."""
    members = [play.state.columns[loose[play.state.columns]] for play in plays]
    groups = defaultdict(list)
    for index, label in enumerate(linked(members, len(loose))[0].tolist()):
        groups[label].append(index)
    return [
        Cell([plays[i] for i in group], union(members[i] for i in group))
        for group in groups.values()
    ]


def pieces(cell: Cell, model: Kinematics) -> list[Cell]:
    """A large cell as the small ones that are left when its larger parts are held as drawn: the
    bolts of a flange, each with its nut. Parts that fit so, fit; others may fit all the same."""
    loose, users = model.marked(cell.loose), defaultdict(list)
    for index, play in enumerate(cell.plays):
        for column in play.state.columns[loose[play.state.columns]].tolist():
            users[column].append(index)
    sizes = {column: size for columns, size in model.runs for column in columns.tolist()}
    groups = DisjointSet(range(len(cell.plays)))
    counts = dict.fromkeys(range(len(cell.plays)), 1)
    for column in sorted(users, key=lambda each: (sizes.get(each, np.inf), len(users[each]))):
        roots = {groups[index] for index in users[column]}
        if (count := sum(counts[root] for root in roots)) > _PIECE:
            loose[column] = False
            continue
        for root in roots:
            groups.merge(root, users[column][0])
        counts[groups[users[column][0]]] = count
    return cells(cell.plays, loose)


def felt_columns(rows: sparse.csr_matrix, free: Array) -> Array:
    """For each column, whether it changes some rows in a way that the ``free`` ones cannot undo.

    Such a column does work against a self-stress, and so against one that is drawn at random.
    """
    moves = rows[:, free]
    stresses = np.random.default_rng(0).standard_normal((rows.shape[0], 4))
    if moves.nnz:
        normal = (moves.T @ moves).tocsc()
        normal += sparse.diags(_SOFTNESS + 1e-14 * normal.diagonal(), format="csc")
        factors = splu(normal, diag_pivot_thresh=0)
        for _ in range(5):  # iterated Tikhonov regularisation
            stresses -= moves @ factors.solve(moves.T @ stresses)
    return np.abs(rows.T @ stresses).max(axis=1) > _FELT
