"""Eigenvalues and eigenvectors of many small symmetric matrices at once.

LAPACK takes longer to set up for a 4 x 4 matrix than a likelihood takes to evaluate. Jacobi's cyclic
method (Golub and Van Loan, Matrix Computations, chapter 8) treats every matrix alike, so it runs with one
matrix in each lane of a vector. A matrix that has converged is rotated by an angle of exactly 0, so its
result does not depend on the other matrices.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.compiled import function_address, may_run_compiled_code, new_name

_LANES = 16
_LARGEST = 16  # size of matrix, beyond which LAPACK's fewer operations outweigh its set-up
_SWEEPS = 40  # a guard: convergence is quadratic, and takes under ten
_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64)

# A block is a matrix of vectors, followed by its eigenvectors as rows, which start as the identity.
# An entry is rotated to zero unless it is below 2^-52 of the geometric mean of its two diagonal entries.
_JACOBI = """
declare {V} @llvm.sqrt.v{L}f64({V})
declare {V} @llvm.fabs.v{L}f64({V})
declare {V} @llvm.copysign.v{L}f64({V}, {V})
declare i1 @llvm.vector.reduce.or.v{L}i1(<{L} x i1>)
define void @{name}(ptr %data, i64 %blocks, i64 %k) {{
entry:
  %area = mul i64 %k, %k
  %size = mul i64 %area, 2
  %last = sub i64 %k, 1
  br label %block
block:
  %b = phi i64 [0, %entry], [%b.next, %block.end]
  %offset = mul i64 %b, %size
  %a = getelementptr {V}, ptr %data, i64 %offset
  br label %sweep
sweep:
  %s = phi i64 [0, %block], [%s.next, %sweep.end]
  br label %pair
pair:
  %p = phi i64 [0, %sweep], [%p.next, %pair.end]
  %q = phi i64 [1, %sweep], [%q.next, %pair.end]
  %turned = phi i1 [false, %sweep], [%turned.next, %pair.end]
  %p.offset = mul i64 %p, %k
  %q.offset = mul i64 %q, %k
  %p.row = getelementptr {V}, ptr %a, i64 %p.offset
  %q.row = getelementptr {V}, ptr %a, i64 %q.offset
  %pp.at = getelementptr {V}, ptr %p.row, i64 %p
  %pq.at = getelementptr {V}, ptr %p.row, i64 %q
  %qp.at = getelementptr {V}, ptr %q.row, i64 %p
  %qq.at = getelementptr {V}, ptr %q.row, i64 %q
  %pp = load {V}, ptr %pp.at, align 8
  %pq = load {V}, ptr %pq.at, align 8
  %qq = load {V}, ptr %qq.at, align 8
  %twice = fadd {V} %pq, %pq
  %coupling = fmul {V} %twice, %twice
  %product = fmul {V} %pp, %qq
  %magnitude = call {V} @llvm.fabs.v{L}f64({V} %product)
  %rounding = fmul {V} %magnitude, splat (double 0x3990000000000000)
  %needed = fcmp ogt {V} %coupling, %rounding
  %any = call i1 @llvm.vector.reduce.or.v{L}i1(<{L} x i1> %needed)
  br i1 %any, label %angle, label %pair.end
angle:
  %gap = fsub {V} %qq, %pp
  %gap2 = fmul {V} %gap, %gap
  %spread2 = fadd {V} %gap2, %coupling
  %spread = call {V} @llvm.sqrt.v{L}f64({V} %spread2)
  %signed = call {V} @llvm.copysign.v{L}f64({V} %spread, {V} %gap)
  %below = fadd {V} %gap, %signed
  %ratio = fdiv {V} %twice, %below
  %tan = select <{L} x i1> %needed, {V} %ratio, {V} zeroinitializer
  %tan2 = fmul {V} %tan, %tan
  %sec2 = fadd {V} %tan2, splat (double 1.0)
  %sec = call {V} @llvm.sqrt.v{L}f64({V} %sec2)
  %cos = fdiv {V} splat (double 1.0), %sec
  %sin = fmul {V} %tan, %cos
  br label %turn
turn:
  %r = phi i64 [0, %angle], [%r.next, %turn]
  %r.vectors = add i64 %r, %area
  {matrix}
  {vectors}
  %r.offset = mul i64 %r, %k
  %r.row = getelementptr {V}, ptr %a, i64 %r.offset
  %rp.at = getelementptr {V}, ptr %r.row, i64 %p
  %rq.at = getelementptr {V}, ptr %r.row, i64 %q
  store {V} %a.p.new, ptr %rp.at, align 8
  store {V} %a.q.new, ptr %rq.at, align 8
  %r.next = add i64 %r, 1
  %more.rows = icmp slt i64 %r.next, %k
  br i1 %more.rows, label %turn, label %corner
corner:
  %moved = fmul {V} %tan, %pq
  %pp.new = fsub {V} %pp, %moved
  %qq.new = fadd {V} %qq, %moved
  %pq.new = select <{L} x i1> %needed, {V} zeroinitializer, {V} %pq
  store {V} %pp.new, ptr %pp.at, align 8
  store {V} %qq.new, ptr %qq.at, align 8
  store {V} %pq.new, ptr %pq.at, align 8
  store {V} %pq.new, ptr %qp.at, align 8
  br label %pair.end
pair.end:
  %turned.next = or i1 %turned, %any
  %wrap = icmp eq i64 %q, %last
  %carry = zext i1 %wrap to i64
  %p.next = add i64 %p, %carry
  %q.before = select i1 %wrap, i64 %p.next, i64 %q
  %q.next = add i64 %q.before, 1
  %more.pairs = icmp slt i64 %p.next, %last
  br i1 %more.pairs, label %pair, label %sweep.end
sweep.end:
  %s.next = add i64 %s, 1
  %allowed = icmp slt i64 %s.next, {sweeps}
  %again = and i1 %turned.next, %allowed
  br i1 %again, label %sweep, label %block.end
block.end:
  %b.next = add i64 %b, 1
  %more.blocks = icmp slt i64 %b.next, %blocks
  br i1 %more.blocks, label %block, label %done
done:
  ret void
}}
"""
_ROTATION = """
  %{x}.p.at = getelementptr {V}, ptr %p.row, i64 {column}
  %{x}.q.at = getelementptr {V}, ptr %q.row, i64 {column}
  %{x}.p = load {V}, ptr %{x}.p.at, align 8
  %{x}.q = load {V}, ptr %{x}.q.at, align 8
  %{x}.cos.p = fmul {V} %cos, %{x}.p
  %{x}.sin.p = fmul {V} %sin, %{x}.p
  %{x}.cos.q = fmul {V} %cos, %{x}.q
  %{x}.sin.q = fmul {V} %sin, %{x}.q
  %{x}.p.new = fsub {V} %{x}.cos.p, %{x}.sin.q
  %{x}.q.new = fadd {V} %{x}.sin.p, %{x}.cos.q
  store {V} %{x}.p.new, ptr %{x}.p.at, align 8
  store {V} %{x}.q.new, ptr %{x}.q.at, align 8
"""


@cache
def _jacobi() -> Callable[[int, int, int], None] | None:
    if not may_run_compiled_code():
        return None
    name, vector = new_name(), f"<{_LANES} x double>"
    assembly = _JACOBI.format(
        name=name,
        V=vector,
        L=_LANES,
        sweeps=_SWEEPS,
        matrix=_ROTATION.format(V=vector, x="a", column="%r"),
        vectors=_ROTATION.format(V=vector, x="v", column="%r.vectors"),
    )
    return _SIGNATURE(function_address(assembly, name))


def symmetric_eigen(matrices: Array) -> tuple[Array, Array]:
    """The batch is on the last axis, here and in the results: values (j, point) in no particular order,
    and vectors (j, component, point). Entries must be below 1e150, as they are squared."""
    k, _, count = matrices.shape
    if k == 1 or not count:
        return matrices[0].copy(), np.ones_like(matrices)
    if k > _LARGEST or (jacobi := _jacobi()) is None:
        values, vectors = np.linalg.eigh(np.nan_to_num(matrices.transpose(2, 0, 1), posinf=0, neginf=0))
        return np.ascontiguousarray(values.T), np.ascontiguousarray(vectors.transpose(2, 1, 0))
    blocks = -(-count // _LANES)
    flat = np.zeros((2 * k * k, blocks * _LANES))
    flat[: k * k, :count] = matrices.reshape(k * k, count)
    flat[k * k :: k + 1] = 1
    by_block = flat.reshape(-1, blocks, _LANES).transpose(1, 0, 2)
    work = by_block.copy()
    jacobi(work.ctypes.data, blocks, k)
    by_block[:] = work
    return flat[: k * k : k + 1, :count], flat[k * k :, :count].reshape(k, k, count)
