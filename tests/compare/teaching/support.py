from spindleshop.instances import Instance, Operation, Speed

# Some differ only in what a model file cannot hold; some are notation, markup or commands.
ODD_LABELS = [
    "Dreh bank",
    "Dreh-bank",
    "dreh_bank",
    "Dreh_bank_2",
    "旋盤",
    "铣床",
    "a:b <= 1e5\nEnd",
    r"\input{x}$%&#^~",
    "```<b>@{0}[Σ_k]",
    "ü" * 3000,
]


def oddly_labelled():
    """One operation for each label, all on one machine. At its fastest each takes 1 min."""
    speeds = (Speed("*\\ fast", 1, 5, 80), Speed("*/ fast", 2, 2, 75))
    return Instance("\\end{document}\n*\\ é", tuple(Operation(job, -1, "M $1_", speeds) for job in ODD_LABELS))
