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
# # The Gompertz-Lindley paper
#
# [](#cite:zalan2023), in Arabic, mix the Gompertz law over a Lindley-distributed parameter, and estimate the
# reliability and hazard of epoxy under stress. Their numbering of the figures skips one number and uses
# another twice; our captions follow it.

# %%
chapter.overview()

# %% [markdown]
# ## The model

# %%
chapter.model()

# %% [markdown]
# ## What we had to assume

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
# ## Our view: on correct data, by standard formulas

# %%
chapter.corrected()
