# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %%
from lifelaws.replication.chapters import Report

report = Report()

# %% [markdown]
# # What replicates?
#
# Each paper claims that its own law fits best. We rebuilt its tables and figures from the raw data, and checked
# its claims, numbers and formulas. We worked from text extracted from the PDFs and model-transcribed, so a
# discrepancy may lie in the extraction and not in the paper.

# %%
report.findings()

# %% [markdown]
# ## Each claim and each table
#
# [](#claims) and [](#tables) are computed, by the rules of [](#rules). These likelihoods have ridges, several
# modes and suprema at infinity, on which general-purpose optimisers often stop without a warning. That the
# data and methods could be retraced at all is to the authors' credit.

# %%
report.answer()

# %% [markdown]
# ## Our own view of the best models

# %%
report.conclusions()

# %% [markdown]
# ## How to read this report {#rules}
#
# Beside this report, `audit.csv` has a row for each printed number, and the folder `audit` has files of the
# claims, the printed fits and the formulas.

# %%
report.rules()

# %% [markdown]
# ## Methods
#
# Printed values are evaluated, or climbed from to see where they lead. No fit of ours starts from one. Only
# where a likelihood is unbounded in a threshold do we hold that at its printed value, and say so.

# %%
report.methods()
