from decision_models import mm1

import qnet


def test_a_stations_table_says_what_its_counts_and_intervals_are():
    def footer(**run):
        return str(qnet.simulate(mm1(), until=5000, seed=1, **run)["a"]).splitlines()[-1]

    assert footer() == "intervals need replications=2 or more"
    assert footer(replications=2, antithetic=True) == "intervals need replications=4 or more"
    assert footer(replications=2).endswith("interval; counts and extremes are per replication")
    assert footer(batches=2).endswith("per batch")


def test_an_optimum_explains_its_constraints_only_if_it_has_some():
    def printed(*constraints):
        best = qnet.optimize(lambda x: lambda sim: x, {"x": [1, 2]}, constraints=constraints)
        return str(best)

    assert "a constraint is met at 0 or more" in printed(lambda x, params: x - 2)
    assert "constraint" not in printed()
