"""Compile weighted sums of expressions over observations to machine code, with LLVM."""

import ctypes
import math
import platform
import re
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.graph import Node, ordered, symbol
from lifelaws.engine.locks import fork_safe_lock
from lifelaws.engine.vector_math import FUNCTIONS, LANES, Assembler, Value, definition

_ARITHMETIC = {"add": "fadd", "mul": "fmul", "div": "fdiv"}
_OPERATIONS = {*_ARITHMETIC, *FUNCTIONS, "neg", "where", "symbol", "const"}
_WORK_OF_A_DRAFT = 3e7  # values, by which it has lost about the time that optimising takes
_LONGEST_DRAFT = 3000  # lines, since its values do not share their places on the stack
# Elsewhere LLVM has another code generator for drafts, which might add up a vector in another order.
_DRAFTS_AGREE = platform.machine().lower() in ("x86_64", "amd64")
_VECTOR_CALL = re.compile(rf"@({'|'.join(FUNCTIONS)})_v(\d+)\(")
_serial = count()
_COMPILING = fork_safe_lock()  # LLVM's engine serves one thread at a time; compiled code serves any number
_WARNED = threading.Event()

# The outer loop is over points. The inner one takes a vector of observations at a time, and skips padding.
_LOOPS = """
declare double @llvm.vector.reduce.fadd.v{lanes}f64(double, {vector})
declare i1 @llvm.vector.reduce.or.v{lanes}i1(<{lanes} x i1>)
define void @{name}(ptr noalias %data, ptr noalias %samples, ptr noalias %constants, ptr noalias %out,
                    i64 %points, i64 %width) {{
entry:
  %sums = alloca {vector}, i64 {outputs}
  br label %point
point:
  %r = phi i64 [0, %entry], [%r.next, %finish]
  %sample.at = getelementptr i64, ptr %samples, i64 %r
  %sample = load i64, ptr %sample.at
  %stride = mul i64 %width, {columns}
  %offset = mul i64 %sample, %stride
  %base = getelementptr double, ptr %data, i64 %offset
  %point.constants = getelementptr [{constants} x double], ptr %constants, i64 %r
  %point.out = getelementptr [{outputs} x double], ptr %out, i64 %r
  {clear}
  br label %vector
vector:
  %i = phi i64 [0, %point], [%i.next, %next]
  %column0 = getelementptr double, ptr %base, i64 %i
  %weight = load {vector}, ptr %column0, align 8
  %weighted = fcmp one {vector} %weight, zeroinitializer
  %any = call i1 @llvm.vector.reduce.or.v{lanes}i1(<{lanes} x i1> %weighted)
  br i1 %any, label %body, label %next
body:
  {body}
  br label %next
next:
  %i.next = add i64 %i, {lanes}
  %more = icmp slt i64 %i.next, %width
  br i1 %more, label %vector, label %finish
finish:
  {finish}
  %r.next = add i64 %r, 1
  %again = icmp slt i64 %r.next, %points
  br i1 %again, label %point, label %done
done:
  ret void
}}
"""


@cache
def _compiler(*, draft: bool) -> tuple[Any, Any]:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        cpu=binding.get_host_cpu_name(),
        features=binding.get_host_cpu_features().flatten(),
        opt=0 if draft else 1,
        jit=True,
    )
    return binding, binding.create_mcjit_compiler(binding.parse_assembly(""), machine)


@cache
def _vector_function(name: str, lanes: int) -> str:
    """Compile it, on its first use, and give the declaration that lets a module, or a draft, call it."""
    binding, engine = _compiler(draft=False)
    engine.add_module(binding.parse_assembly(definition(name, lanes)))
    binding.add_symbol(f"{name}_v{lanes}", engine.get_function_address(f"{name}_v{lanes}"))
    return f"declare <{lanes} x double> @{name}_v{lanes}(<{lanes} x double>)\n"


def may_run_compiled_code() -> bool:
    """Asked before every compilation, as a process can lose its permission for executable memory."""
    with _COMPILING:
        try:
            from llvmlite import binding

            binding.check_jit_execution()
        except (ImportError, OSError) as error:
            cause = str(error).split(".")[0]
        else:
            return True
        first = not _WARNED.is_set()
        _WARNED.set()
    if first:
        warnings.warn(
            f"lifelaws cannot run compiled code here ({cause}), so it uses NumPy instead. Fits take "
            "several times as long, and their last digits may differ.",
            stacklevel=2,
        )
    return False


def function_address(assembly: str, name: str, draft: bool = False) -> int:
    """Compile a module, and find the function in it, whose name must be new to the process."""
    with _COMPILING:
        binding, engine = _compiler(draft=draft)
        called = sorted(set(_VECTOR_CALL.findall(assembly)))
        declarations = "".join(_vector_function(function, int(lanes)) for function, lanes in called)
        engine.add_module(binding.parse_assembly(declarations + assembly))
        engine.finalize_object()
        return engine.get_function_address(name)


def new_name() -> str:
    return f"kernel{next(_serial)}"


class Routine:
    """A compiled function of arrays and then integers.

    A `draft` is compiled without optimisation, in 0.4 of the time, and runs up to half as long again. That
    suits a typed formula, which is often fitted just once. It is optimised when it has done enough work to
    repay that, and its results are the same to the last bit.
    """

    def __init__(self, assembly: str, name: str, arrays: int, integers: int, draft: bool) -> None:
        self._source = assembly, name
        self._signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arrays, *[ctypes.c_int64] * integers)
        draft = draft and _DRAFTS_AGREE and assembly.count("\n") < _LONGEST_DRAFT
        self._function = self._signature(function_address(assembly, name, draft))
        self._work_left = _WORK_OF_A_DRAFT if draft else math.inf

    def __call__(self, arrays: Sequence[Array], integers: Sequence[int], elements: int) -> None:
        """`elements` is the number of values that the call works through."""
        self._work_left -= elements
        if self._work_left < 0:
            self._work_left = math.inf
            if may_run_compiled_code():
                self._function = self._signature(function_address(*self._source))
        self._function(*[array.ctypes.data for array in arrays], *integers)


def is_foreign(n: Node) -> bool:
    """Whether the compiler lacks this operation, so that NumPy or SciPy must supply its value."""
    return n.op not in _OPERATIONS


class CompiledSums:
    """`Sums` in machine code. A `program` computes the parts that depend only on the point.

    The data must have a further column for each node in `foreign`, and then one for each of `stored`, whose
    weighted terms are written there and not summed."""

    def __init__(
        self,
        outputs: Sequence[Node],
        columns: Sequence[str],
        program: Callable[[list[Node]], Callable[[Mapping[str, Any]], Sequence[Array]]] = Program,
        stored: Sequence[Node] = (),
        draft: bool = False,
    ) -> None:
        def invariant(n: Node) -> bool:
            return n.symbols.isdisjoint(columns)

        nodes = ordered([*outputs, *stored], stop=lambda n: invariant(n) or is_foreign(n))
        constants = [n for n in nodes if invariant(n) and n.op != "const"]
        self.foreign = [n for n in nodes if is_foreign(n) and not invariant(n)]
        self._constants = program(constants)
        self._outputs = len(outputs)
        name, loaded = new_name(), [*map(symbol, columns), *self.foreign]
        # Fewer lanes compile sooner, and cost little where the foreign columns take most of the time.
        lanes = LANES // 2 if draft and self.foreign else LANES
        assembly = _assembly(name, nodes, outputs, constants, loaded, stored, lanes)
        self._routine = Routine(assembly, name, arrays=4, integers=2, draft=draft)

    def __call__(self, data: Array, samples: Array, values: dict[str, Array]) -> Array:
        columns = self._constants(values)
        constants = np.empty((len(samples), len(columns)))
        for i, column in enumerate(columns):
            constants[:, i] = column
        samples = np.ascontiguousarray(samples, dtype=np.int64)
        out = np.empty((len(samples), self._outputs))
        if len(samples):
            assert data.flags.c_contiguous and data.shape[2] % LANES == 0
            assert samples.min() >= 0 and samples.max() < len(data)
            shape = len(samples), data.shape[2]
            self._routine((data, samples, constants, out), shape, math.prod(shape))
        return out


def instruction(code: Assembler, n: Node, args: list[Value]) -> str:
    if n.op in _ARITHMETIC:
        return code.binary(_ARITHMETIC[n.op], *args)
    if n.op == "neg":
        return code.emit(f"fneg {code.vector} {args[0]}")
    if n.op == "where":
        return code.choose("olt", *args)
    return code.call(f"@{n.op}_v{code.lanes}", *args)


def _assembly(
    name: str,
    nodes: list[Node],
    outputs: Sequence[Node],
    constants: list[Node],
    columns: list[Node],
    stored: Sequence[Node],
    lanes: int,
) -> str:
    code = Assembler(lanes)
    vector = code.vector

    def section() -> str:
        text = "\n  ".join(line for line in code.lines if line)
        code.lines[:] = [""] * len(code.lines)  # blanked, not removed: a value is named by its line number
        return text

    sums = [code.emit(f"getelementptr {vector}, ptr %sums, i64 {i}") for i in range(len(outputs))]
    code.lines += [f"store {vector} zeroinitializer, ptr {total}" for total in sums]
    clear = section()

    def column(index: int) -> str:
        offset = code.emit(f"mul i64 %width, {index + 1}")
        return code.emit(f"getelementptr double, ptr %column0, i64 {offset}")

    def weighted(value: Value) -> str:
        return code.choose("one", "%weight", 0.0, code.binary("fmul", "%weight", value), 0.0)

    known: dict[Node, Value] = {}
    places = {n: i for i, n in enumerate(constants)}
    for n in nodes:
        if n.op == "const":
            known[n] = n.value
        elif n in places:
            place = code.emit(f"getelementptr double, ptr %point.constants, i64 {places[n]}")
            first = code.emit(
                f"insertelement {vector} poison, double {code.emit(f'load double, ptr {place}')}, i32 0"
            )
            known[n] = code.emit(
                f"shufflevector {vector} {first}, {vector} poison, <{lanes} x i32> zeroinitializer"
            )
        elif n in columns:
            known[n] = code.emit(f"load {vector}, ptr {column(columns.index(n))}, align 8")
        else:
            known[n] = instruction(code, n, [known[arg] for arg in n.args])
        for total in (total for total, output in zip(sums, outputs, strict=True) if output is n):
            term = weighted(known[n])
            updated = code.binary("fadd", code.emit(f"load {vector}, ptr {total}"), term)
            code.lines.append(f"store {vector} {updated}, ptr {total}")
        for i in (i for i, output in enumerate(stored, len(columns)) if output is n):
            term, place = weighted(known[n]), column(i)
            code.lines.append(f"store {vector} {term}, ptr {place}, align 8")
    body = section()

    for i, total in enumerate(sums):
        partial_sums = code.emit(f"load {vector}, ptr {total}")
        scalar = code.emit(
            f"call reassoc double @llvm.vector.reduce.fadd.v{lanes}f64(double -0.0, {vector} {partial_sums})"
        )
        code.lines.append(
            f"store double {scalar}, ptr {code.emit(f'getelementptr double, ptr %point.out, i64 {i}')}"
        )

    return _LOOPS.format(
        name=name,
        lanes=lanes,
        vector=vector,
        outputs=len(outputs),
        columns=len(columns) + len(stored) + 1,
        constants=len(constants),
        clear=clear,
        body=body,
        finish=section(),
    )
