"""Compile expressions that are evaluated element by element. On short arrays, a NumPy program of hundreds of
operations spends most of its time on the overhead of its calls."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lifelaws.engine import compiled
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.graph import Node, ordered
from lifelaws.engine.operations import expand
from lifelaws.engine.vector_math import NARROW, Assembler, Value

Evaluate = Callable[[Mapping[str, Any]], Sequence[Array]]
_WORTH_COMPILING = 100  # operations, for a program that a search calls a few hundred times
_LOOP = """
declare i1 @llvm.vector.reduce.or.v{lanes}i1(<{lanes} x i1>)
define void @{name}(ptr noalias %table, i64 %width) {{
entry:
  br label %vector
vector:
  %i = phi i64 [0, %entry], [%i.next, %next]
  %column = getelementptr double, ptr %table, i64 %i
  br label %body
body:
  {body}
  %again = call i1 @llvm.vector.reduce.or.v{lanes}i1(<{lanes} x i1> {again})
  br i1 %again, label %body, label %next
next:
  %i.next = add i64 %i, {lanes}
  %more = icmp slt i64 %i.next, %width
  br i1 %more, label %vector, label %done
done:
  ret void
}}
"""


class Kernel:
    """Works on a table with a column for each element: it reads `inputs` from the first rows, and writes
    `outputs` from row `first_output` on.

    Outputs that overwrite inputs make a recurrence, which is repeated while `again` is positive. The
    elements of a vector are repeated until the last has finished, so a finished one must keep its results.
    """

    def __init__(
        self,
        inputs: Sequence[Node],
        outputs: Sequence[Node],
        first_output: int,
        again: Node | None = None,
        lanes: int = NARROW,
        draft: bool = False,
    ) -> None:
        code, rows = Assembler(lanes), {n: i for i, n in enumerate(inputs)}

        def place(row: int) -> str:
            return code.emit(f"getelementptr double, ptr %column, i64 {code.emit(f'mul i64 %width, {row}')}")

        known: dict[Node, Value] = {}
        for n in ordered([*outputs, *filter(None, [again])], stop=rows.__contains__):
            if n in rows:
                known[n] = code.emit(f"load {code.vector}, ptr {place(rows[n])}, align 8")
            else:
                known[n] = (
                    n.value if n.op == "const" else compiled.instruction(code, n, [known[a] for a in n.args])
                )
        for row, n in enumerate(outputs, first_output):
            target = place(row)
            code.lines.append(f"store {code.vector} {code.operand(known[n])}, ptr {target}, align 8")
        flags = code.binary("fcmp ogt", known[again], 0.0) if again else "zeroinitializer"
        name = compiled.new_name()
        assembly = _LOOP.format(name=name, lanes=lanes, body="\n  ".join(code.lines), again=flags)
        self._routine = compiled.Routine(assembly, name, arrays=1, integers=1, draft=draft)
        self._lanes = lanes
        self._first_output, self._rows = first_output, max(len(inputs), first_output + len(outputs))

    def __call__(self, inputs: Sequence[Any], shape: tuple[int, ...]) -> Array:
        """The outputs, on a first axis, for inputs that broadcast to this shape."""
        size = math.prod(shape)
        table = np.zeros((self._rows, -(-size // self._lanes) * self._lanes))
        rows = table[:, :size].reshape(self._rows, *shape)
        for i, value in enumerate(inputs):
            rows[i] = value
        if size:
            self._routine([table], [table.shape[1]], size)
        return rows[self._first_output :]


class CompiledProgram:
    """As `Program`, in machine code and with outputs of one shape. NumPy computes the special functions."""

    def __init__(self, roots: Sequence[Node], lanes: int = NARROW, draft: bool = False) -> None:
        def is_given(n: Node) -> bool:
            return n.op == "symbol" or compiled.is_foreign(n)

        outputs = expand(roots)
        inputs = list(filter(is_given, ordered(outputs, stop=is_given)))
        self._inputs = Program(inputs)
        self._kernel = Kernel(inputs, outputs, len(inputs), lanes=lanes, draft=draft)

    def __call__(self, values: Mapping[str, Any]) -> list[Array]:
        inputs = self._inputs(values)
        return list(self._kernel(inputs, np.broadcast_shapes(*{value.shape for value in inputs})))


def program(roots: Sequence[Node], draft: bool = True) -> Evaluate:
    """An evaluator for short arrays: compiled if the expressions are long, else by NumPy."""
    worthwhile = len(ordered(expand(roots), stop=compiled.is_foreign)) >= _WORTH_COMPILING
    if worthwhile and compiled.may_run_compiled_code():
        return CompiledProgram(roots, draft=draft)
    return Program(roots)
