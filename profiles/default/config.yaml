# Snakemake reads this by itself.
scheduler: greedy # the default scheduler's solver can crash
rerun-incomplete: true # after a kill, redo what was cut short instead of stopping to ask
