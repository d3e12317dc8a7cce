# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %%
from lifelaws.replication.chapters import Chapter

chapter = Chapter("gld")

# %% [markdown]
# # Gompertz-Lindley (gld)
#
# Zalan, Mehdi and Mohsin (2023; Journal of Al-Rafidain University College for Sciences,
# doi:10.55562/jrucs.v54i1.596), in Arabic, mix the Gompertz law over a Lindley-distributed parameter, and
# estimate the reliability and hazard of epoxy under stress. We keep their numbering of the figures, which
# skips one number and uses another twice.

# %%
chapter.overview()

# %% [markdown]
# ## The model

# %%
chapter.model()

# %% [markdown]
# ## Assumptions where text was lost

# %%
chapter.assumptions()

# %% [markdown]
# ## Figures

# %%
chapter.figures()

# %% [markdown]
# ## Tables
#
# Each table is rebuilt on the paper's data and by its conventions, from our own fits.

# %%
chapter.tables()

# %% [markdown]
# ## Formulas

# %%
chapter.formulas()

# %% [markdown]
# ## On correct data, by standard formulas

# %%
chapter.corrected()
