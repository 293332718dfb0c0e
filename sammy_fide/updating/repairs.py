"""What each row of a plan is under today's model: the same product, or the nearest ones that the model allows."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.encoding.encode import TreeFormula
from sammy_fide.model.errors import VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Change
from sammy_fide.model.sample import Sample
from sammy_fide.updating.fewest import FewestLosses
from sammy_fide.verifier.explain import Explainer
from sammy_fide.verifier.oracle import Job

Cells = NDArray[np.bool_]
"""One for each feature of the model, in its order."""


class _Product(NamedTuple):
    """A row as it was built. Only a `known` feature that differs from `selected` is a change."""

    selected: Cells
    known: Cells


class Repairs:
    """A feature that a row leaves open was not built, so it is known to be off, with two exceptions.

    An abstract feature is no part of a product. And a product has the root and the parents of all its features, whether
    or not the plan lists them. These features are off where the model allows, and on at no cost elsewhere.
    """

    def __init__(self, formula: Formula, plan: Sample, job: Job) -> None:
        self._formula, self._plan, self._job, self._fewest = formula, plan, job, FewestLosses(formula, job)
        if not self._fewest.oracle.allows([]):
            raise VoidModelError
        self._names = np.array(list(formula.features), object)
        self._literals = np.array(list(formula.features.values()), np.int64)
        column_of = {name: column for column, name in enumerate(plan.features)}
        self._columns = np.array([column_of.get(name, -1) for name in formula.features], np.intp)
        abstract, self._parents = formula._structural, None
        if isinstance(formula, TreeFormula):
            abstract, place = formula.abstract, {name: at for at, name in enumerate(formula.features)}
            self._parents = np.array([place.get(formula.parents.get(name, ""), 0) for name in place])
        self._is_real = np.array([name not in abstract for name in formula.features], np.bool_)
        self._always_on: set[int] = set()  # open features' literals that the model forces by itself
        self._rules: dict[frozenset[int], tuple[str, ...]] = {}  # by the choices that they forbid

    def as_built(self, row: int) -> Cells | None:
        """The row with all its features, or None if the model no longer allows it."""
        product = self._product(row)
        wanted = self._choices(product.selected, product.known)
        if not self._fewest.oracle.allows(wanted):
            return None
        return product.selected if product.known.all() else self._completed(wanted, product)

    def nearest(self, row: int) -> Iterator[Cells]:
        """The valid configurations that differ from the row in the fewest known features."""
        product = self._product(row)
        demands, oracle = self._fewest.demands(self._choices(product.selected, product.known)), self._fewest.oracle
        demands.append(is_other := oracle.fresh())
        while oracle.allows(demands):
            yield (cells := self._completed(self._choices(self._solution(), product.known), product))
            oracle.add([-is_other, *self._choices(product.selected, product.known & (cells != product.selected))])

    def change(self, row: int, cells: Cells) -> Change:
        """How one of the `nearest` configurations differs from the row, and why.

        No nearer one exists. So each changed feature, set back, contradicts the features that stay.
        """
        product = self._product(row)
        differs = product.known & (cells != product.selected)
        staying = dict.fromkeys(self._choices(cells, product.known & ~differs))
        earlier = zip(self._names[differs], self._choices(product.selected, differs), strict=True)
        rules = [(name, self._rules_against(choice, staying)) for name, choice in earlier]
        on, off = (tuple(self._names[differs & own]) for own in (cells, ~cells))
        return Change(self._plan.labels[row], on, off, tuple(rules))

    def _product(self, row: int) -> _Product:
        decided = np.append(self._plan.decided(row, row + 1)[0], False)[self._columns]  # column -1 is that False
        selected = np.append(self._plan.selected(row, row + 1)[0], False)[self._columns] & decided
        unlisted = self._is_real & ~decided
        if self._parents is not None and unlisted.any():
            level = np.append(np.flatnonzero(selected), 0)  # the root comes first, and counts as its own parent
            is_above = np.zeros(len(selected), np.bool_)
            while len(level := self._parents[level][~is_above[self._parents[level]]]):
                is_above[level] = True
            unlisted &= ~is_above
        return _Product(selected, decided | unlisted)

    def _choices(self, selected: Cells, among: Cells) -> list[int]:
        choices: list[int] = np.where(selected, self._literals, -self._literals)[among].tolist()
        return choices

    def _solution(self) -> Cells:
        values = np.array(self._fewest.oracle.solution()[: self._formula.num_variables])
        cells: Cells = values[np.abs(self._literals) - 1] == self._literals
        return cells

    def _completed(self, known: list[int], product: _Product) -> Cells:
        """The valid configuration with the `known` choices in which each open feature is off, as far as it can be."""
        oracle = self._fewest.oracle
        forced = self._always_on.union(oracle.implied(known))
        off = [-literal for literal in self._literals[~product.known].tolist() if literal not in forced]
        doubtful = []
        while not oracle.allows([*known, *off]):
            core = set(oracle.core())
            off.remove(last := next(literal for literal in reversed(off) if literal in core))
            if len(core) == 1:
                self._always_on.add(-last)
            else:
                doubtful.append(last)
        cells = self._solution()
        for literal in doubtful:  # what it clashed with may have been given up since
            if oracle.allows([*known, *off, literal]):
                off, cells = [*off, literal], self._solution()
        return cells

    def _rules_against(self, choice: int, others: Collection[int]) -> tuple[str, ...]:
        """Few rules that forbid the choice together with the others. Mostly one clause does so by itself."""
        oracle, clauses = self._fewest.oracle, self._formula.clauses
        for index in reversed(self._clauses_with.get(-choice, ())):  # the user's constraints come after the tree
            if all(literal == -choice or -literal in others for literal in clauses[index]):
                return (self._explainer.rule_of(index),)
        if oracle.allows([choice, *others]):
            return ()  # the choice has no variable of its own: its alias has changed it
        core = oracle.core()
        for literal in core.copy():
            if literal != choice and not oracle.allows(rest := [own for own in core if own != literal]):
                core = rest
        if (key := frozenset(core)) not in self._rules:
            self._rules[key] = tuple(self._explainer.conflict(core))
        return self._rules[key]

    @cached_property
    def _clauses_with(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for index, clause in enumerate(self._formula.clauses):
            for literal in clause:
                found[literal].append(index)
        return found

    @cached_property
    def _explainer(self) -> Explainer:
        return Explainer(self._formula, self._job)
