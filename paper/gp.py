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
# # The Gompertz-Poisson paper
#
# [](#cite:gp), in Persian, simulates the maximum likelihood estimator and fits the law to glass fibres and
# to turbochargers. Its author, journal and formulas are missing from our text, and its font garbled the
# digits. Each printed value here is the reading nearest to ours, so agreement is weaker evidence than in the
# other chapters.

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
