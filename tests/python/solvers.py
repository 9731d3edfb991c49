"""The three modelling libraries behind one interface."""

import random
from collections.abc import Sequence
from typing import Any

import pulp
import pyomo.environ as pyomo
from ortools.sat.python import cp_model


class OrTools:
    def __init__(self) -> None:
        self.model = cp_model.CpModel()

    def variables(self, count: int, lower: int, upper: int) -> list[Any]:
        return [self.model.new_int_var(lower, upper, f"x{i}") for i in range(count)]

    def require(self, constraint: Any) -> None:
        self.model.add(constraint)

    def minimum(self, costs: Sequence[int], variables: list[Any]) -> tuple[int, ...] | None:
        """The values of `variables` in a cheapest solution, if there is any solution."""
        self.model.minimize(sum(cost * variable for cost, variable in zip(costs, variables)))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        status = solver.solve(self.model)
        assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return tuple(map(solver.value, variables)) if status == cp_model.OPTIMAL else None

    def solutions(self, variables: list[Any]) -> list[tuple[int, ...]]:
        """The values of `variables` in each solution, sorted. A repeat stands for another solution."""
        found = []

        class Collector(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                found.append(tuple(map(self.value, variables)))

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.enumerate_all_solutions = True
        assert solver.solve(self.model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return sorted(found)


class Pulp:
    def __init__(self) -> None:
        self.model = pulp.LpProblem()

    def variables(self, count: int, lower: int | None, upper: int | None) -> list[Any]:
        return [self.model.add_variable(f"x{i}", lower, upper, "Integer") for i in range(count)]

    def require(self, constraint: Any) -> None:
        self.model += constraint

    def minimum(self, costs: Sequence[int], variables: list[Any]) -> tuple[int, ...] | None:
        self.model.setObjective(pulp.lpDot(costs, variables))
        status = self.model.solve(pulp.HiGHS(msg=False, gapRel=0))
        assert status in (pulp.LpStatusOptimal, pulp.LpStatusInfeasible)
        return tuple(round(variable.value()) for variable in variables) if status == pulp.LpStatusOptimal else None


class Pyomo:
    def __init__(self) -> None:
        self.model = pyomo.ConcreteModel()
        self.model.required = pyomo.ConstraintList()
        self.model.cost = pyomo.Objective(expr=0)

    def variables(self, count: int, lower: int | None, upper: int | None) -> list[Any]:
        self.model.x = pyomo.Var(range(count), domain=pyomo.Integers, bounds=(lower, upper))
        return list(self.model.x.values())

    def require(self, constraint: Any) -> None:
        self.model.required.add(constraint)

    def minimum(self, costs: Sequence[int], variables: list[Any]) -> tuple[int, ...] | None:
        self.model.cost.expr = sum(cost * variable for cost, variable in zip(costs, variables))
        outcome = pyomo.SolverFactory("appsi_highs").solve(self.model, load_solutions=False, options={"mip_rel_gap": 0})
        if outcome.solver.termination_condition == pyomo.TerminationCondition.infeasible:
            return None
        pyomo.assert_optimal_termination(outcome)
        self.model.solutions.load_from(outcome)
        return tuple(round(variable.value) for variable in variables)


def assert_optima(solver: Any, variables: list[Any], solutions: list[tuple[int, ...]], tries: int = 3) -> None:
    """Under random costs, the solver finds a cheapest of `solutions`."""
    chance = random.Random(len(solutions))
    for _ in range(tries):
        costs = [chance.randint(-9, 9) for _ in variables]
        totals = {solution: sum(cost * value for cost, value in zip(costs, solution)) for solution in solutions}
        best = min(totals.values(), default=None)
        found = solver.minimum(costs, variables)
        assert totals[found] == best if solutions else found is None
