# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %%
from lifelaws.replication.chapters import Chapter

chapter = Chapter("gp")

# %% [markdown]
# # Gompertz-Poisson (gp)
#
# *Application of the Gompertz-Poisson distribution in lifetime theory*, in Persian, simulates the maximum
# likelihood estimator and fits the law to glass fibres and to turbochargers. Its author, journal and
# formulas are missing from our text, and its font garbled the digits. Each printed value here is the
# reading nearest to ours, so agreement is weaker evidence than in the other chapters.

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
