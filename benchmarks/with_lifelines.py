"""Prints the seconds that lifelines takes, then the Weibull log-likelihood of each row of a file."""

import sys
import time

import numpy as np
from lifelines import WeibullFitter

samples = np.loadtxt(sys.argv[1])
started = time.process_time()
logliks = [WeibullFitter().fit(x, initial_point=np.array([1.0, 2.0])).log_likelihood_ for x in samples]
print(time.process_time() - started, *logliks)
