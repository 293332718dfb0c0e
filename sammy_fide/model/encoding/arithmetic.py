"""Comparisons of constant attributes, turned into Boolean logic exactly and without trying any configuration.

An attribute is its value if its feature is selected, and else 0: the value times a variable that is 0 or 1. So each
side of a comparison is a quotient of two polynomials in such variables, with rational coefficients. Denominators are
kept positive in every configuration, so multiplying by them leaves the sign of one polynomial to be told. Each of its
products of variables is a conjunction, and its sign is a weighted sum of those against a bound.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from sammy_fide.model.encoding.spelt_out import joined
from sammy_fide.model.encoding.weighted import network_size
from sammy_fide.model.expression import Expression, Operation, negation
from sammy_fide.model.feature_model import Feature, FeatureModel, Value
from sammy_fide.model.terms import NEGATIVE, Aggregate, AtLeast, Attribute, Comparison, Text, Token, postfix

_Product = frozenset[int]
_Polynomial = dict[_Product, Fraction]
"""The coefficient of each product of conditions, which go by their numbers. The empty product is 1."""

_UNIT: _Product = frozenset()
_ROUNDINGS = {"floor": math.floor, "ceil": math.ceil}


class UnreadableError(Exception):
    """A comparison has no exact Boolean meaning, or is past a limit. The message says why."""


class Limits(NamedTuple):
    """For all comparisons of a model together, but `digits` is for each number."""

    terms: int
    helpers: int
    digits: int


class _Quotient(NamedTuple):
    numerator: _Polynomial
    denominator: _Polynomial | None = None  # None is 1
    is_text: bool = False


class Arithmetic:
    """Translates the comparisons of one model. `zero_divisor` is called for a divisor that a selection may make 0."""

    def __init__(self, model: FeatureModel, limits: Limits, zero_divisor: Callable[[], None]) -> None:
        self._features = {feature.name: feature for feature in model.features()}
        self._root, self._limits, self._zero_divisor = model.root, limits, zero_divisor
        self._terms = self._helpers = 0
        self._too_long = 10**limits.digits
        self._conditions: list[Expression] = []
        self._numbers: dict[Expression, int] = {}
        self._texts = {"": 0}  # Texts are only told apart, so numbers stand for them. That of no feature is empty.

    def meaning(self, comparison: Comparison) -> Expression:
        stack: list[_Quotient] = []
        *terms, relation = postfix(comparison.tokens)
        for token in terms:
            if not isinstance(token, str):
                stack.append(self._operand(token))
            elif any(value.is_text for value in stack[-1 if token == NEGATIVE else -2 :]):
                raise UnreadableError("a text cannot be used in arithmetic")
            elif token == NEGATIVE:
                stack.append(self._sum(_Quotient({}), stack.pop(), -1))
            else:
                right = stack.pop()
                stack.append(self._combined(token, stack.pop(), right))
        left, right = stack
        if left.is_text != right.is_text or (left.is_text and relation not in ("==", "!=")):
            raise UnreadableError("a text can only be compared with a text, by == or !=")
        difference = self._sum(left, right, -1).numerator
        if relation in ("==", "!="):
            unequal = Operation("or", [self._positive(difference, sign) for sign in (1, -1)])
            return unequal if relation == "!=" else negation(unequal)
        strict = self._positive(difference, 1 if relation in (">", "<=") else -1)
        return strict if relation in ("<", ">") else negation(strict)

    def _operand(self, token: Token) -> _Quotient:
        if isinstance(token, Aggregate):
            return self._aggregate(token)
        if isinstance(token, Attribute):
            value = self._attribute(token)
            return self._constant(value, self._condition(token.feature))
        assert isinstance(token, Text | Decimal)
        return self._constant(token.text if isinstance(token, Text) else token, _UNIT)

    def _constant(self, value: str | Decimal, condition: _Product) -> _Quotient:
        self._spend(1)
        number = self._texts.setdefault(value, len(self._texts)) if isinstance(value, str) else value
        return _Quotient({condition: self._checked(Fraction(number))}, is_text=isinstance(value, str))

    def _attribute(self, token: Attribute) -> str | Decimal:
        attributes = self._features[token.feature].attributes
        if token.key not in attributes:
            raise UnreadableError(f'the feature "{token.feature}" has no attribute "{token.key}"')
        value = _plain(attributes[token.key])
        if isinstance(value, str) and token.function in ("", "len"):
            return Decimal(len(value)) if token.function else value
        if isinstance(value, Decimal) and token.function != "len":
            return Decimal(_ROUNDINGS[token.function](value)) if token.function else value
        wanted = {"": "number or text", "len": "text"}.get(token.function, "number")
        raise UnreadableError(f'the attribute "{token.key}" of "{token.feature}" is no {wanted}')

    def _aggregate(self, token: Aggregate) -> _Quotient:
        values = dict(self._values(token))
        if not values:
            where = f' from "{token.scope}" down' if token.scope else ""
            raise UnreadableError(f'no feature{where} has the attribute "{token.key}"')
        total = {self._condition(name): self._checked(Fraction(value)) for name, value in values.items()}
        if token.function == "sum":
            return _Quotient(total)
        nothing = self._condition(negation(joined("or", list(values))))  # Then the average is 0 / 1.
        return _Quotient(total, dict.fromkeys([*total, nothing], Fraction(1)))

    def _values(self, token: Aggregate) -> Iterator[tuple[str, Decimal]]:
        for feature, _ in (self._features[token.scope] if token.scope else self._root).walk():
            self._spend(1)
            value = feature.attributes.get(token.key, {})
            if not isinstance(value, dict) or "value" in value:  # A record with no value only declares the attribute.
                yield feature.name, _number(feature, token.key)

    def _combined(self, symbol: str, a: _Quotient, b: _Quotient) -> _Quotient:
        if symbol in "+-":
            return self._sum(a, b, 1 if symbol == "+" else -1)
        if symbol == "/":
            b = self._reciprocal(b)
        denominator = self._times(a.denominator, b.denominator) if a.denominator else b.denominator
        return _Quotient(self._times(a.numerator, b.numerator), denominator)

    def _sum(self, a: _Quotient, b: _Quotient, sign: int) -> _Quotient:
        """It uses up `a`, so that a long sum takes linear time."""
        total = self._times(a.numerator, b.denominator)
        self._add(total, self._times(b.numerator, a.denominator), sign)
        return _Quotient(total, self._times(a.denominator, b.denominator) if a.denominator else b.denominator)

    def _reciprocal(self, value: _Quotient) -> _Quotient:
        """For n / d with s the sign of n, that is d s / n s. Where n is 0, it is made 0 / 1."""
        n = {product: coefficient for product, coefficient in value.numerator.items() if coefficient}
        if not n:
            raise UnreadableError("it divides by 0")
        if n.keys() == {_UNIT}:
            return _Quotient(self._times({_UNIT: 1 / n[_UNIT]}, value.denominator))
        self._zero_divisor()
        possible = [sign for sign in (1, -1) if any(sign * coefficient > 0 for coefficient in n.values())]
        signs = {self._condition(self._positive(n, sign)): Fraction(sign) for sign in possible}
        denominator = self._times(n, signs)
        self._add(denominator, {_UNIT: Fraction(1)} | dict.fromkeys(signs, Fraction(-1)), 1)
        return _Quotient(self._times(signs, value.denominator), denominator)

    def _add(self, total: _Polynomial, more: _Polynomial, sign: int) -> None:
        self._spend(len(more))
        for product, coefficient in more.items():
            total[product] = self._checked(total.get(product, 0) + sign * coefficient)

    def _times(self, a: _Polynomial, b: _Polynomial | None) -> _Polynomial:
        if b is None:
            return a
        self._spend(len(b) * sum(max(1, len(x)) for x in a) + len(a) * sum(max(0, len(y) - 1) for y in b))
        result: _Polynomial = defaultdict(Fraction)
        for x, p in a.items():
            for y, q in b.items():
                result[x | y] = self._checked(result[x | y] + p * q)  # A condition times itself is itself.
        return dict(result)

    def _positive(self, polynomial: _Polynomial, sign: int) -> Expression:
        """Whether the polynomial times `sign` is above 0. In whole numbers, that is 1 or more."""
        scale = 1
        for coefficient in polynomial.values():
            scale = self._checked(Fraction(math.lcm(scale, coefficient.denominator))).numerator
        bound, terms = 1, []
        for product, coefficient in polynomial.items():
            weight = sign * coefficient.numerator * (scale // coefficient.denominator)
            if not product:
                bound -= weight
            elif weight:
                condition = joined("and", [self._conditions[number] for number in sorted(product)])
                terms.append((abs(weight), condition if weight > 0 else negation(condition)))
                bound -= min(weight, 0)  # -w x is w (not x) - w
        if not 0 < bound <= sum(weight for weight, _ in terms):
            return Operation("and" if bound <= 0 else "or", ())
        terms.sort(key=lambda term: -term[0])
        weights = [min(weight, bound) for weight, _ in terms]
        unit = math.gcd(*weights)
        threshold = AtLeast(tuple(weight // unit for weight in weights), -(-bound // unit))
        self._helpers += network_size(threshold.weights)
        if self._helpers > self._limits.helpers:
            raise UnreadableError(f"the comparisons need more than the limit of {self._limits.helpers:,} variables")
        return Operation(threshold, [condition for _, condition in terms])

    def _condition(self, expression: Expression) -> _Product:
        if self._numbers.setdefault(expression, len(self._conditions)) == len(self._conditions):
            self._conditions.append(expression)
        return frozenset([self._numbers[expression]])

    def _spend(self, terms: int) -> None:
        self._terms += terms
        if self._terms > self._limits.terms:
            raise UnreadableError(f"multiplied out, the comparisons pass the limit of {self._limits.terms:,} terms")

    def _checked(self, number: Fraction) -> Fraction:
        if max(abs(number.numerator), number.denominator) >= self._too_long:
            raise UnreadableError(f"exact arithmetic would pass the limit of {self._limits.digits} digits")
        return number


def _plain(value: Value) -> Value:
    """FeatureIDE saves an attribute with a unit as a record, such as `{type 'double', value 2.5, unit 'kg'}`."""
    return value.get("value") if isinstance(value, dict) else value


def _number(feature: Feature, key: str) -> Decimal:
    value = _plain(feature.attributes[key])
    if not isinstance(value, Decimal):
        raise UnreadableError(f'the attribute "{key}" of "{feature.name}" is no number')
    return value
