"""A SAT proof that two models, each a tree or a formula, have the same configurations. It shares no encoder code."""

from collections import defaultdict

from pysat.solvers import Solver

from sammy_fide.model.expression import fold
from sammy_fide.model.formula import Formula
from sammy_fide.model.terms import Comparison
from tests.formats.generators import allowed_counts

TRUE = 1


def names_of(model):
    return list(model.features) if isinstance(model, Formula) else [feature.name for feature in model.features()]


def equivalent(a, b):
    return _implies(a, b) and _implies(b, a)


def _implies(a, b):
    """Whether b allows each configuration of a, as far as their common features go.

    That needs a value for each of b's other variables. Any choice that works is a proof: a's own other variables in
    order, if there are as many, or else the value that b's clauses force on each from those before it.
    """
    common = set(names_of(a)) & set(names_of(b))
    with Solver(name="cadical195", bootstrap_with=[[TRUE]]) as solver:
        gates = _Gates(solver)
        inputs = {name: gates.fresh() for name in common}
        extra = [gates.fresh() for _ in _others(a, common)]
        given = gates.model(a, inputs, dict(zip(_others(a, common), extra, strict=True)))
        others = _others(b, common)
        wanted = gates.model(b, inputs, dict(zip(others, extra, strict=True)) if len(others) == len(extra) else {})
        return not solver.solve([given, -wanted])


def _others(model, common):
    if isinstance(model, Formula):
        return sorted(set(range(1, model.num_variables + 1)) - {model.features[name] for name in common})
    return [name for name in names_of(model)[1:] if name not in common]


class _Gates:
    def __init__(self, solver):
        self.solver, self.top, self.known = solver, TRUE, {}

    def fresh(self):
        self.top += 1
        return self.top

    def some(self, literals):
        key = frozenset(literals) - {-TRUE}
        if TRUE in key or len(key) < 2:
            return TRUE if TRUE in key else next(iter(key), -TRUE)
        if key not in self.known:
            gate = self.known[key] = self.fresh()
            self.solver.append_formula([[-gate, *key], *([gate, -literal] for literal in key)])
        return self.known[key]

    def every(self, literals):
        return -self.some([-literal for literal in literals])

    def at_least(self, count, literals):
        if count >= len(literals):
            return self.every(literals) if count == len(literals) else -TRUE
        if count == 1:
            return self.some(literals)
        reached = [TRUE] + [-TRUE] * count
        for literal in literals:
            reached[1:] = [self.some([reached[k + 1], self.every([reached[k], literal])]) for k in range(count)]
        return reached[count]

    def weighs(self, weights, xs, bound):
        reached = {0: TRUE}  # for each total, whether the literals so far weigh that much or more
        for weight, x in zip(weights, xs, strict=True):
            for total, gate in list(reached.items()):
                more = min(bound, total + weight)
                reached[more] = self.some([reached.get(more, -TRUE), self.every([gate, x])])
        return reached[bound]

    def operation(self, operator, xs):
        if not isinstance(operator, str):
            return xs[0] if isinstance(operator, Comparison) else self.weighs(operator.weights, xs, operator.bound)
        return {
            "not": lambda: -xs[0],
            "and": lambda: self.every(xs),
            "or": lambda: self.some(xs),
            "implies": lambda: self.some([-xs[0], xs[1]]),
            "iff": lambda: self.some([self.every(xs), -self.some(xs)]),
            "at-most-one": lambda: -self.at_least(2, xs),
        }[operator]()

    def model(self, model, inputs, others):
        return self.formula(model, inputs, others) if isinstance(model, Formula) else self.tree(model, inputs | others)

    def tree(self, model, inputs):
        inputs = {model.root.name: TRUE} | inputs
        parts = [inputs[model.root.name]]
        for feature in model.features():
            for group in feature.groups:
                parent, members = inputs[feature.name], [inputs[child.name] for child in group.features]
                counts = allowed_counts(group)
                parts += [self.some([-member, parent]) for member in members]
                parts.append(self.some([-parent, self.at_least(counts[0], members) if counts else -TRUE]))
                parts.append(-self.at_least(counts[-1] + 1, members) if counts else TRUE)
        return self.every(parts + [fold(rule.expression, inputs.get, self.operation) for rule in model.constraints])

    def formula(self, formula, inputs, others):
        values = {formula.features[name]: literal for name, literal in inputs.items()} | others

        def translated(literals):
            return [values[x] if x > 0 else -values[-x] for x in literals]

        forcing = defaultdict(list)
        for clause in formula.clauses:
            forcing[max((x for x in clause if abs(x) not in values), key=abs, default=0)].append(clause)
        for variable in range(1, formula.num_variables + 1):
            if variable not in values:
                rests = ([x for x in clause if abs(x) != variable] for clause in forcing[variable])
                values[variable] = self.some([-self.some(translated(rest)) for rest in rests])
        return self.every([self.some(translated(clause)) for clause in formula.clauses])
