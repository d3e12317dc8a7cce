# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %%
from lifelaws.replication.chapters import Chapter

chapter = Chapter("egnh")

# %% [markdown]
# # The exponentiated generalized Nadarajah-Haghighi (NH) paper
#
# [](#cite:egnh), in Persian, apply the exponentiated generalized construction to the Nadarajah-Haghighi
# law, derive its shapes, moments and information, simulate its estimator, and fit it to repair times and to
# cycles to failure.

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
# ## Parameters and the curve
#
# Very different parameter values can give nearly the same curve.

# %%
chapter.functions_of_parameters()

# %% [markdown]
# ## Formulas

# %%
chapter.formulas()

# %% [markdown]
# ## Our view: on correct data, by standard formulas

# %%
chapter.corrected()
