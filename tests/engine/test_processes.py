"""The engine under threads, after a fork, without executable memory, and in a process of its own."""

import pickle
import subprocess
import sys

import pytest

import lifelaws
from lifelaws.laws.catalogue.relations import nesting, special_cases
from lifelaws.laws.public import family_of

TIMES = [0.3, 0.5, 0.9, 1.1, 1.2, 1.6, 2.1, 2.2, 3.0, 4.4]
NAMES = ["weibull", "gompertz", "log_logistic", "frechet"]


def run(program, given=b""):
    start = f"import lifelaws\nTIMES, NAMES = {TIMES}, {NAMES}\n"
    done = subprocess.run(
        [sys.executable, "-c", start + program], input=given, capture_output=True, timeout=300
    )
    if done.returncode == 77:
        pytest.skip("this kernel cannot deny executable memory")
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().split(), done.stderr.decode()


def logliks(names):
    """To the last digit, whatever this process has built before and whatever its hash seed."""
    return [lifelaws.fit(TIMES, name).loglik for name in names]


def test_first_fits_in_threads_and_then_in_a_forked_child():
    found, _ = run("""
import os, sys
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(8) as pool:
    print(*pool.map(lambda name: lifelaws.fit(TIMES, name).loglik, 2 * NAMES), flush=True)
child = os.fork() if hasattr(os, "fork") else 0
if child:
    sys.exit(os.waitpid(child, 0)[1])
print(lifelaws.fit(TIMES, "chen").loglik)
""")
    assert list(map(float, found)) == logliks([*NAMES, *NAMES, "chen"])


@pytest.mark.skipif(sys.platform != "linux", reason="uses prctl")
def test_numpy_serves_where_executable_memory_is_denied():
    found, messages = run("""
import ctypes, sys, warnings
warnings.simplefilter("always")
PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0))):
    sys.exit(77)
print(*(lifelaws.fit(TIMES, name).loglik for name in NAMES[:2]))
""")
    assert list(map(float, found)) == pytest.approx(logliks(NAMES[:2]), rel=1e-12)
    assert messages.count("uses NumPy instead") == 1


def test_a_formula_law_works_where_it_was_never_defined():
    lifelaws.define("traveller", cumhazard="a*x", parameters=["a"])
    law = lifelaws.model("exponentiated(traveller)")
    found, _ = run(
        """
import pickle, sys
from lifelaws.laws.public import family_of
from lifelaws.laws.catalogue.relations import special_cases
law = pickle.load(sys.stdin.buffer)
print(lifelaws.fit(TIMES, law).loglik, special_cases(family_of(law))[0].law.name)
""",
        pickle.dumps(law),
    )
    assert ([float(found[0])], found[1]) == (logliks([law]), "traveller")


def test_a_law_keeps_its_meaning_when_its_name_is_defined_again():
    old = family_of(lifelaws.define("changing", cumhazard="a*x", parameters=["a"]))
    outer = family_of("exponentiated(changing)")
    new = family_of(lifelaws.define("changing", cumhazard="a*x^2", parameters=["a"]))
    assert special_cases(outer)[0].law == old
    assert (nesting(outer, old), nesting(outer, new)) == ("interior", None)
