"""The sentence that explains each status, wherever it is shown."""

MEANINGS = {
    "interior": "The best fit found is a regular optimum inside the parameter space.",
    "boundary": "The fit keeps improving as parameters go to a limit, so no ordinary estimate exists.",
    "unbounded": "The likelihood can be made as large as one likes, so it has no maximum.",
    "failed": "No trustworthy fit was found.",
}


def labelled_meaning(status: str) -> str:
    """The sentence led by its status, for a footnote or a caption."""
    sentence = MEANINGS[status]
    return f"{status.capitalize()}: {sentence[0].lower()}{sentence[1:]}"
