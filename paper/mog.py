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
# # Marshall-Olkin Gompertz (mog)
#
# The paper, in Persian, applies the Marshall-Olkin construction to the Gompertz law, derives moments,
# entropies and quantiles, and compares the result with other Gompertz generalisations on the strength of
# glass fibres. Its title line, author and journal are missing from our text.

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
