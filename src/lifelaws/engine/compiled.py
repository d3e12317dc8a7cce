"""Compile weighted sums of expressions over observations to machine code, with LLVM."""

import ctypes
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
from lifelaws.engine.vector_math import FUNCTIONS, LANES, VECTOR, Assembler, Value, definition

_ARITHMETIC = {"add": "fadd", "mul": "fmul", "div": "fdiv"}
_OPERATIONS = {*_ARITHMETIC, *FUNCTIONS, "neg", "where", "symbol", "const"}
_SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 4, ctypes.c_int64, ctypes.c_int64)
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
def _compiler() -> tuple[Any, Any]:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        cpu=binding.get_host_cpu_name(), features=binding.get_host_cpu_features().flatten(), opt=1, jit=True
    )
    return binding, binding.create_mcjit_compiler(binding.parse_assembly(""), machine)


@cache
def _vector_function(name: str, lanes: int) -> str:
    """Compile it, on its first use, and give the declaration that lets a module call it."""
    binding, engine = _compiler()
    engine.add_module(binding.parse_assembly(definition(name, lanes)))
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


def function_address(assembly: str, name: str) -> int:
    """Compile a module, and find the function in it, whose name must be new to the process."""
    with _COMPILING:
        binding, engine = _compiler()
        called = sorted(set(_VECTOR_CALL.findall(assembly)))
        declarations = "".join(_vector_function(function, int(lanes)) for function, lanes in called)
        engine.add_module(binding.parse_assembly(declarations + assembly))
        engine.finalize_object()
        return engine.get_function_address(name)


def new_name() -> str:
    return f"kernel{next(_serial)}"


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
    ) -> None:
        def invariant(n: Node) -> bool:
            return n.symbols.isdisjoint(columns)

        nodes = ordered([*outputs, *stored], stop=lambda n: invariant(n) or is_foreign(n))
        constants = [n for n in nodes if invariant(n) and n.op != "const"]
        self.foreign = [n for n in nodes if is_foreign(n) and not invariant(n)]
        self._constants = program(constants)
        self._outputs = len(outputs)
        name, loaded = new_name(), [*map(symbol, columns), *self.foreign]
        self._function = _SIGNATURE(
            function_address(_assembly(name, nodes, outputs, constants, loaded, stored), name)
        )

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
            pointers = [array.ctypes.data for array in (data, samples, constants, out)]
            self._function(*pointers, len(samples), data.shape[2])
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
) -> str:
    code = Assembler()

    def section() -> str:
        text = "\n  ".join(line for line in code.lines if line)
        code.lines[:] = [""] * len(code.lines)  # blanked, not removed: a value is named by its line number
        return text

    sums = [code.emit(f"getelementptr {VECTOR}, ptr %sums, i64 {i}") for i in range(len(outputs))]
    code.lines += [f"store {VECTOR} zeroinitializer, ptr {total}" for total in sums]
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
                f"insertelement {VECTOR} poison, double {code.emit(f'load double, ptr {place}')}, i32 0"
            )
            known[n] = code.emit(
                f"shufflevector {VECTOR} {first}, {VECTOR} poison, <{LANES} x i32> zeroinitializer"
            )
        elif n in columns:
            known[n] = code.emit(f"load {VECTOR}, ptr {column(columns.index(n))}, align 8")
        else:
            known[n] = instruction(code, n, [known[arg] for arg in n.args])
        for total in (total for total, output in zip(sums, outputs, strict=True) if output is n):
            term = weighted(known[n])
            updated = code.binary("fadd", code.emit(f"load {VECTOR}, ptr {total}"), term)
            code.lines.append(f"store {VECTOR} {updated}, ptr {total}")
        for i in (i for i, output in enumerate(stored, len(columns)) if output is n):
            term, place = weighted(known[n]), column(i)
            code.lines.append(f"store {VECTOR} {term}, ptr {place}, align 8")
    body = section()

    for i, total in enumerate(sums):
        lanes = code.emit(f"load {VECTOR}, ptr {total}")
        scalar = code.emit(
            f"call reassoc double @llvm.vector.reduce.fadd.v{LANES}f64(double -0.0, {VECTOR} {lanes})"
        )
        code.lines.append(
            f"store double {scalar}, ptr {code.emit(f'getelementptr double, ptr %point.out, i64 {i}')}"
        )

    return _LOOPS.format(
        name=name,
        lanes=LANES,
        vector=VECTOR,
        outputs=len(outputs),
        columns=len(columns) + len(stored) + 1,
        constants=len(constants),
        clear=clear,
        body=body,
        finish=section(),
    )
