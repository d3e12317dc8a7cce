# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %%
from lifelaws.replication.chapters import Chapter

chapter = Chapter("mog")

# %% [markdown]
# # The Marshall-Olkin Gompertz paper
#
# [](#cite:mog), in Persian, applies the construction of [](#cite:marshall1997) to the Gompertz law, derives
# moments, entropies and quantiles, and compares the result with other Gompertz generalisations on the
# strength of glass fibres. Its title line, author and journal are missing from our text.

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
