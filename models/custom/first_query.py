"""The first model that `solve` gives to HiGHS, for a reader to look at."""

from dataclasses import replace

from spindleshop.instances import Goal, Instance
from spindleshop.instances.solving.budget import Budget

from ..linear.query import Answer, Query
from ..search.pool import Knowledge
from ..search.search import Search


def first_query(instance: Instance, goal: Goal, formulation: str) -> Query:
    """What the search would ask, though always with start times, and even if a dispatched schedule is proven best."""
    knowledge = Knowledge.at_start(instance, load_bound=formulation == "strong")
    knowledge.speeds_come_first = False
    asked = []

    def note(query: Query, budget: Budget) -> Answer:
        asked.append(query)
        budget.stop.set()
        return Answer()

    # No bound meets a negative tolerance.
    Search(knowledge, note, goal, tolerance=-1.0).advance(Budget())
    return replace(asked[0], tolerance=Query.tolerance)
