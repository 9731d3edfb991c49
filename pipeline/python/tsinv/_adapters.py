"""One adapter for each modelling library. A library is imported only when its model is met."""

import math
from collections.abc import Hashable
from typing import Any, Protocol

from ._arguments import is_instance
from ._command import Error

#: An invariant with greater products is left out, lest the integers of CP-SAT overflow.
LARGEST_PRODUCT = 2**53

Bounds = tuple[float | None, float | None]
#: Variables with their coefficients, and a constant.
Expression = tuple[list[tuple[Any, Any]], Any]


class Adapter(Protocol):
    """Adds variables and linear rows to a model. Making one does not change the model."""

    #: Whether the solver computes with integers, and so has no tolerances.
    exact: bool

    def expression(self, item: Any) -> Expression | None:
        """The terms of `item`, or None if it is no variable and no linear expression of this library."""

    def bounds(self, variable: Any) -> Bounds | None:
        """The bounds of `variable`, or None if it need not be whole."""

    def identity(self, variable: Any) -> Hashable:
        """What tells `variable` from the model's others."""

    def holds(self, variable: Any) -> bool:
        """Whether `variable` is in this model."""

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        """A new variable. One that need not be `integer` may still be."""

    def add_row(self, variables: list[Any], coefficients: list[int], sense: str, constant: int) -> None:
        """Says that a sum of distinct variables is "<=", "=" or ">=" the constant."""


class OrTools:
    exact = True

    def __init__(self, model: Any) -> None:
        from ortools.sat.python import cp_model, cp_model_helper

        self.library, self.helper, self.model = cp_model, cp_model_helper, model
        self.prefix = f"tsinv{len(model.proto.constraints)}."

    def expression(self, item: Any) -> Expression | None:
        if isinstance(item, self.library.IntVar):
            return [(item, 1)], 0
        if not isinstance(item, self.library.LinearExpr):
            return None
        if hasattr(item, "negated"):
            return [(item.negated(), -1)], 1
        if not hasattr(self.helper, "FlatIntExpr"):
            raise Error("a linear expression in a series needs OR-Tools 9.12 or later")
        flat = self.helper.FlatIntExpr(item) if item.is_integer() else self.helper.FlatFloatExpr(item)
        return list(zip(flat.vars, flat.coeffs)), flat.offset

    def bounds(self, variable: Any) -> Bounds | None:
        domain = list(self.model.proto.variables[variable.index].domain)
        return domain[0], domain[-1]

    def identity(self, variable: Any) -> Hashable:
        return variable.index

    def holds(self, variable: Any) -> bool:
        proto = self.model.proto
        if hasattr(variable, "model_proto"):
            return variable.model_proto is proto
        # Before 9.15 a variable does not name its model.
        return variable.index < len(proto.variables) and proto.variables[variable.index] == variable.proto

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        return self.model.new_int_var(lower, upper, self.prefix + name)

    def add_row(self, variables: list[Any], coefficients: list[int], sense: str, constant: int) -> None:
        self.model.add_linear_constraint(
            self.library.LinearExpr.weighted_sum(variables, coefficients),
            self.library.INT_MIN if sense == "<=" else constant,
            self.library.INT_MAX if sense == ">=" else constant,
        )

    def add_products(self, factors: list[list[Any]], coefficients: list[int], when: Any) -> None:
        """Says that a weighted sum of products is at least 0, if `when` is None or 1."""
        sizes = [math.prod(max(1, *map(abs, factor.proto.domain)) for factor in term) for term in factors]
        if sum(size * abs(coefficient) for size, coefficient in zip(sizes, coefficients)) > LARGEST_PRODUCT:
            return
        total = 0
        for term, size, coefficient in zip(factors, sizes, coefficients):
            product = term[0] if term else 1
            for factor in term[1:]:
                earlier, product = product, self.add_variable("product", -size, size, integer=True)
                self.model.add_multiplication_equality(product, [earlier, factor])
            total += coefficient * product
        self.model.add(total >= 0).only_enforce_if([] if when is None else [when])


class Pulp:
    exact = False

    def __init__(self, model: Any) -> None:
        import pulp

        if int(pulp.__version__.partition(".")[0]) >= 4:
            raise Error(f"tsinv needs PuLP 3, and this is {pulp.__version__}; pip install 'pulp>=3,<4'")
        self.library, self.model = pulp, model
        self.create = getattr(model, "add_variable", pulp.LpVariable)
        self.senses = {"<=": pulp.LpConstraintLE, "=": pulp.LpConstraintEQ, ">=": pulp.LpConstraintGE}
        # Names must differ, and each call adds constraints.
        self.prefix = f"tsinv{model.numConstraints()}."

    def expression(self, item: Any) -> Expression | None:
        if isinstance(item, self.library.LpVariable):
            return [(item, 1)], 0
        if isinstance(item, self.library.LpAffineExpression) and not isinstance(item, self.library.LpConstraint):
            return list(item.items()), item.constant
        return None

    def bounds(self, variable: Any) -> Bounds | None:
        return (variable.lowBound, variable.upBound) if variable.cat == self.library.LpInteger else None

    def identity(self, variable: Any) -> Hashable:
        return id(variable)

    def holds(self, variable: Any) -> bool:
        # A variable of PuLP belongs to every problem that uses it.
        return True

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        return self.create(self.prefix + name, lower, upper, "Integer" if integer else "Continuous")

    def add_row(self, variables: list[Any], coefficients: list[int], sense: str, constant: int) -> None:
        total = self.library.LpAffineExpression(zip(variables, coefficients))
        self.model.addConstraint(self.library.LpConstraint(total, self.senses[sense], rhs=constant))


class Pyomo:
    """Each call of `post` gets a block of its own: `tsinv`, then `tsinv_2`, and so on."""

    exact = False

    def __init__(self, model: Any) -> None:
        import pyomo.environ
        from pyomo.core.expr import LinearExpression

        self.library, self.linear, self.model = pyomo.environ, LinearExpression, model
        self.block: Any = None

    def expression(self, item: Any) -> Expression | None:
        from pyomo.core.expr import identify_variables
        from pyomo.repn import generate_standard_repn

        if not hasattr(item, "is_numeric_type") or not item.is_numeric_type() or item.is_indexed():
            return None
        if item.is_variable_type():
            return [(item, 1)], 0
        # Pyomo would put the value of a fixed variable in its place, and the user may free it again.
        fixed = [variable for variable in identify_variables(item) if variable.fixed]
        try:
            for variable in fixed:
                variable.unfix()
            form = generate_standard_repn(item, compute_values=False, quadratic=False)
        finally:
            for variable in fixed:
                variable.fix()
        return (list(zip(form.linear_vars, form.linear_coefs)), form.constant) if form.is_linear() else None

    def bounds(self, variable: Any) -> Bounds | None:
        return variable.bounds if variable.is_integer() else None

    def identity(self, variable: Any) -> Hashable:
        return id(variable)

    def holds(self, variable: Any) -> bool:
        # A block that a rule returns is filled before it joins its model.
        is_loose = self.model.model() is None
        return variable.parent_block() is not None and (is_loose or variable.model() is self.model.model())

    def add_variable(self, name: str, lower: int, upper: int, integer: bool) -> Any:
        variable = self.own_block().variables[name]
        variable.domain = self.library.Integers if integer else self.library.Reals
        variable.bounds = (lower, upper)
        return variable

    def add_row(self, variables: list[Any], coefficients: list[int], sense: str, constant: int) -> None:
        total = self.linear(constant=0, linear_coefs=coefficients, linear_vars=variables)
        lower, upper = None if sense == "<=" else constant, None if sense == ">=" else constant
        self.own_block().rows.add(total == constant if sense == "=" else (lower, total, upper))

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
    if is_instance(model, "pyomo.core.base.component", "ComponentData"):
        from pyomo import version

        if version.version_info[:3] < (6, 7, 2):
            raise Error(f"tsinv needs Pyomo 6.7.2 or later, and this is {version.version}; pip install --upgrade pyomo")
        if hasattr(model, "add_component") and not is_abstract(model.model()):
            return Pyomo(model)
    kind = type(model).__name__
    raise TypeError(f"the model must be an OR-Tools CpModel, a PuLP LpProblem or a Pyomo ConcreteModel, not {kind}")


def is_abstract(model: Any) -> bool:
    """Whether a Pyomo model is a template. An instance looks like one while it is built, but has parts that are."""
    from pyomo.environ import AbstractModel, Block, BuildAction, Var

    if not isinstance(model, AbstractModel):
        return False
    return not any(part.is_constructed() for part in model.component_map([Var, Block, BuildAction]).values())
