"""Exact derivatives and inverses of expression graphs."""

from collections.abc import Callable, Sequence
from functools import cache

from lifelaws.engine import graph as g
from lifelaws.engine.graph import ONE, ZERO, Node
from lifelaws.engine.operations import OPERATIONS


@cache
def _partial(n: Node, index: int) -> Node:
    if n.op in OPERATIONS and (slope := OPERATIONS[n.op].slope):
        return slope(n, n.args[0])
    if n.op == "add":
        return ONE
    if n.op == "mul":
        return n.args[1 - index]
    if n.op == "div":
        return 1 / n.args[1] if index == 0 else -(n / n.args[1])
    return n.value.partial(n, index)


@cache
def _derivative(n: Node, name: str) -> Node:
    if name not in n.symbols:
        return ZERO
    if n.op == "symbol":
        return ONE
    if n.op == "where":
        return g.where(n.args[0], n.args[1], _derivative(n.args[2], name), _derivative(n.args[3], name))
    terms = (_partial(n, i) * _derivative(arg, name) for i, arg in enumerate(n.args) if name in arg.symbols)
    return sum(terms, start=ZERO)


def derivative(root: Node, name: str) -> Node:
    # Arguments first, so that the recursion stays one level deep.
    for n in g.ordered([root], stop=lambda n: name not in n.symbols):
        _derivative(n, name)
    return _derivative(root, name)


def _adjoints(root: Node, names: Sequence[str]) -> list[Node]:
    """The gradient by one backward sweep, which shares far more work than a sweep for each name."""
    adjoint = {root: ONE}
    for n in reversed(g.ordered([root], stop=lambda n: n.symbols.isdisjoint(names))):
        if n not in adjoint:
            continue
        if n.op in ("where", "special") or len(n.symbols.intersection(names)) == len(n.symbols):
            # Forward differentiation here, since a branch not taken may be undefined, and 0 * NaN is NaN.
            shares = [(g.symbol(name), derivative(n, name)) for name in names if n.op != "symbol"]
        else:
            shares = [
                (arg, _partial(n, i)) for i, arg in enumerate(n.args) if not arg.symbols.isdisjoint(names)
            ]
        for arg, share in shares:
            adjoint[arg] = adjoint.get(arg, ZERO) + adjoint[n] * share
    return [adjoint.get(g.symbol(name), ZERO) for name in names]


def second_order(root: Node, names: Sequence[str]) -> list[Node]:
    """The value, the gradient, and the upper triangle of the Hessian, in row-major order."""
    gradient = _adjoints(root, names)
    return [root, *gradient, *(derivative(d, name) for i, d in enumerate(gradient) for name in names[i:])]


def rounding_error(root: Node) -> Node:
    """A first-order bound on the rounding error of evaluating the expression at exact inputs."""
    error: dict[Node, Node] = {}
    for n in g.ordered([root]):
        if not n.args:
            error[n] = ZERO
        elif n.op == "neg":
            error[n] = error[n.args[0]]
        elif n.op == "where":
            error[n] = g.where(n.args[0], n.args[1], error[n.args[2]], error[n.args[3]])
        else:
            passed_on = (g.magnitude(_partial(n, i)) * error[arg] for i, arg in enumerate(n.args) if arg.args)
            error[n] = sum(passed_on, start=2.0**-53 * g.magnitude(n))
    return error[root]


_INVERSES: dict[str, Callable[[Node], Node]] = {
    "neg": g.neg,
    "exp": g.log,
    "log": g.exp,
    "log_expm1_exp": g.log_log1p_exp,
    "log_log1p_exp": g.log_expm1_exp,
    "softplus": lambda value: g.log(g.expm1(value)),
}


def inverse(root: Node, name: str, value: Node) -> Node | None:
    """Solve root = value for a symbol, or None where there is no closed form that keeps its accuracy."""
    while root.op != "symbol":
        inside = [i for i, arg in enumerate(root.args) if name in arg.symbols]
        if len(inside) != 1:
            return None
        if root.op == "add":
            value = value - root.args[1 - inside[0]]
        elif root.op == "mul":
            value = value / root.args[1 - inside[0]]
        elif root.op in _INVERSES:
            value = _INVERSES[root.op](value)
        else:
            return None
        root = root.args[inside[0]]
    return value
