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
# We rebuilt the papers' tables and figures from the raw data, and checked the numbers and formulas that
# they print. We worked from text extracted from the PDFs and model-transcribed, so a discrepancy may lie in
# the extraction and not in the paper.

# %%
report.answer()

# %% [markdown]
# ## Findings that bear on a conclusion

# %%
report.findings()

# %% [markdown]
# ## The claimed best models

# %%
report.conclusions()

# %% [markdown]
# ## How to read this report
#
# Every verdict is computed, by these rules. The file `audit.csv` has a row for each printed number.

# %%
report.rules()

# %% [markdown]
# A formula holds if it agrees, at every point tried, with a value found independently by quadrature,
# differentiation or inversion. The verdict "wrong" covers a stray symbol as well as a wrong result, so the
# counts do not measure severity; the note to each formula says which it is.
#
# These likelihoods have ridges, several modes and suprema at infinity, and general-purpose optimisers often
# stop early on them without a warning. Differences of that kind reflect the difficulty of the problem. Our
# own fits come from a search with many starts, which is strong evidence of a global maximum but no proof.
# That the data and methods could be retraced at all is to the authors' credit.
