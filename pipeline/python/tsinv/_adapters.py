"""One adapter for each modelling library. A library is imported only when its model is met."""

import sys
from collections.abc import Hashable
from typing import Any, Protocol

Bounds = tuple[float | None, float | None]


class Adapter(Protocol):
    """Adds variables and linear rows to a model. Making one does not change the model."""

    #: Whether the solver computes with integers, and so has no tolerances.
    exact: bool

    def bounds(self, variable: Any) -> Bounds | None:
        """The bounds of `variable`, or None if it is no integer variable of this library."""

    def identity(self, variable: Any) -> Hashable:
        """What tells `variable` from the model's others."""

    def holds(self, variable: Any) -> bool:
        """Whether `variable`, which an earlier call added, is still in the model."""

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        """A new variable. One that need not be `integer` may still be."""

    def add_row(self, variables: list[Any], coefficients: list[int], lower: int | None, upper: int | None) -> None:
        """Bounds a sum, in which a variable may repeat. If it has two bounds, they are equal."""


class OrTools:
    exact = True

    def __init__(self, model: Any) -> None:
        from ortools.sat.python import cp_model

        self.library, self.model = cp_model, model
        self.prefix = f"tsinv{len(model.proto.constraints)}."

    def bounds(self, variable: Any) -> Bounds | None:
        if isinstance(variable, self.library.IntVar):
            domain = list(self.model.proto.variables[variable.index].domain)
            return domain[0], domain[-1]
        is_negated_boolean = isinstance(variable, self.library.LinearExpr) and hasattr(variable, "negated")
        return (0, 1) if is_negated_boolean else None

    def identity(self, variable: Any) -> Hashable:
        return variable.index

    def holds(self, variable: Any) -> bool:
        return True

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        return self.model.new_int_var(lower, upper, self.prefix + name)

    def add_row(self, variables: list[Any], coefficients: list[int], lower: int | None, upper: int | None) -> None:
        self.model.add_linear_constraint(
            self.library.LinearExpr.weighted_sum(variables, coefficients),
            self.library.INT_MIN if lower is None else lower,
            self.library.INT_MAX if upper is None else upper,
        )


class Pulp:
    exact = False

    def __init__(self, model: Any) -> None:
        import pulp

        self.library, self.model = pulp, model
        # Names must differ, and each call adds constraints.
        self.prefix = f"tsinv{model.numConstraints()}."

    def bounds(self, variable: Any) -> Bounds | None:
        if isinstance(variable, self.library.LpVariable) and variable.cat == self.library.LpInteger:
            return variable.lowBound, variable.upBound
        return None

    def identity(self, variable: Any) -> Hashable:
        return id(variable)

    def holds(self, variable: Any) -> bool:
        return True

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        create = getattr(self.model, "add_variable", self.library.LpVariable)
        return create(self.prefix + name, lower, upper, "Integer" if integer else "Continuous")

    def add_row(self, variables: list[Any], coefficients: list[int], lower: int | None, upper: int | None) -> None:
        total = self.library.LpAffineExpression()
        for variable, coefficient in zip(variables, coefficients):
            total.addterm(variable, coefficient)
        if lower == upper:
            self.model.addConstraint(total == lower)
        else:
            self.model.addConstraint(total <= upper if lower is None else total >= lower)


class Pyomo:
    """Each call of `post` gets a block of its own: `tsinv`, then `tsinv_2`, and so on."""

    exact = False

    def __init__(self, model: Any) -> None:
        import pyomo.environ

        self.library, self.model = pyomo.environ, model
        self.block: Any = None

    def bounds(self, variable: Any) -> Bounds | None:
        is_variable = hasattr(variable, "is_variable_type") and variable.is_variable_type()
        return variable.bounds if is_variable and not variable.is_indexed() and variable.is_integer() else None

    def identity(self, variable: Any) -> Hashable:
        return id(variable)

    def holds(self, variable: Any) -> bool:
        return variable.model() is self.model.model()

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        variable = self.own_block().variables[name]
        variable.domain = self.library.Integers if integer else self.library.Reals
        variable.bounds = (lower, upper)
        return variable

    def add_row(self, variables: list[Any], coefficients: list[int], lower: int | None, upper: int | None) -> None:
        total = self.library.quicksum(coefficient * variable for variable, coefficient in zip(variables, coefficients))
        self.own_block().rows.add(total == lower if lower == upper else (lower, total, upper))

    def own_block(self) -> Any:
        if self.block is None:
            name, number = "tsinv", 1
            while hasattr(self.model, name):
                number += 1
                name = f"tsinv_{number}"
            self.block = self.library.Block(concrete=True)
            self.model.add_component(name, self.block)
            self.block.variables = self.library.Var(self.library.Any, dense=False)
            self.block.rows = self.library.ConstraintList()
        return self.block


def adapter_for(model: Any) -> Adapter:
    if is_instance(model, "ortools.sat.python.cp_model", "CpModel"):
        return OrTools(model)
    if is_instance(model, "pulp", "LpProblem"):
        return Pulp(model)
    if is_instance(model, "pyomo.core.base.block", "BlockData") and model.is_constructed():
        return Pyomo(model)
    kind = type(model).__name__
    raise TypeError(f"the model must be an OR-Tools CpModel, a PuLP LpProblem or a Pyomo ConcreteModel, not {kind}")


def is_instance(model: Any, module: str, class_name: str) -> bool:
    """Whether `model` is of that class. It cannot be if nobody has imported the module."""
    return isinstance(model, getattr(sys.modules.get(module), class_name, ()))
