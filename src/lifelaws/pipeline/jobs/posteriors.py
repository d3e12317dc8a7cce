"""The jobs that priors add to a study. One samples and another estimates, so losses need no new draws."""

from lifelaws.inference.entry import law_of
from lifelaws.io.artifacts import digest
from lifelaws.pipeline.config.priors import DEFAULT_LOSSES
from lifelaws.pipeline.config.study import Study
from lifelaws.pipeline.jobs import stages
from lifelaws.pipeline.jobs.plan import Plan
from lifelaws.pipeline.jobs.posterior_settings import (
    BayesEstimatesJob,
    BayesTablesJob,
    PosteriorFigureJob,
    PosteriorJob,
)
from lifelaws.simulation.bayes_procedure import BAYES
from lifelaws.study.bayes.layout import POSTERIOR_TABLES, SIMULATION_TABLES, posterior_figure
from lifelaws.study.layout import ComparisonPaths, ReportContents, slug, stems


def plan_posteriors(
    plan: Plan, study: Study, label: str, cached_as: str, paths: ComparisonPaths
) -> list[str]:
    """For one data set. Gives the file of estimates of each entry that has priors."""
    config, files = plan.config, []
    for model, entry, fit in zip(study.models, study.entries, paths.fits, strict=True):
        if not model.priors:
            continue
        priors = dict(sorted(model.priors.items()))
        laws = plan.laws_for(entry.model)
        key = f"{cached_as}/{slug(entry.key)}.{digest(priors)[:8]}"  # two studies may differ in their priors
        sampling = PosteriorJob(paths.data, entry, priors, config.level, config.seed, laws)
        posterior = plan.cached("posterior", key, sampling, "posteriors")
        alone = ComparisonPaths(paths.data, [fit], given=paths.given)
        estimating = BayesEstimatesJob(posterior, alone, study.losses or DEFAULT_LOSSES, laws)
        files.append(plan.cached("bayes_estimates", f"{study.name}.{label}/{slug(entry.key)}", estimating))
    return files


def posterior_tables(plan: Plan, study: Study, folder: str, contents: ReportContents) -> list[str]:
    designs = zip(contents.simulations.items(), study.simulations, strict=True)
    simulations = dict(summary for summary, design in designs if BAYES in design.estimators)
    comparisons = {name: contents.comparisons[name].without_tests for name in contents.posteriors}
    wanted = [stem for name in comparisons for stem in stems(name, POSTERIOR_TABLES)]
    wanted += [stem for name in simulations for stem in stems(name, SIMULATION_TABLES)]
    laws = plan.laws_for(*contents.models)
    job = BayesTablesJob(folder, laws, contents.look, comparisons, contents.posteriors, simulations)
    return stages.rendered(plan, "tables", f"study_{study.name}-bayes", folder, wanted, job, "bayes_tables")


def posterior_figures(plan: Plan, study: Study, folder: str, contents: ReportContents) -> list[str]:
    keys = [key for key, model in zip(study.keys, study.models, strict=True) if model.priors]
    outputs = []
    # A coefficient's letter is one that no model of the study uses, so each figure needs them all.
    laws = plan.laws_for(*map(law_of, study.keys))
    look = contents.look.for_figures(*study.keys)
    for name, files in contents.posteriors.items():
        paths = contents.comparisons[name].without_tests
        for key, file in zip(keys, files, strict=True):
            stem = posterior_figure(name, key)
            job = PosteriorFigureJob(f"{folder}/{stem}", laws, stages.style(plan), look, paths, file)
            rule = f"study_{study.name}-posterior-{name}-{slug(key)}"
            outputs += stages.rendered(plan, "figures", rule, folder, [stem], job, "posterior_figure")
    return outputs
