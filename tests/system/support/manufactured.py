"""Manufactured solutions of the Navier-Stokes equations."""
import numpy as np


class Formula:
    """A formula in x, y and z that knows its derivatives."""

    def __init__(self, text, slope=None):
        self.text, self._slope = str(text), slope

    @staticmethod
    def of(value):
        return value if isinstance(value, Formula) else Formula(repr(float(value)))

    def slope(self, axis):
        return Formula.of(self._slope(axis) if self._slope else 0)

    def __add__(self, other):
        other = Formula.of(other)
        if "0.0" in (self.text, other.text):
            return other if self.text == "0.0" else self
        return Formula(f"({self.text}+{other.text})", lambda k: self.slope(k) + other.slope(k))

    def __mul__(self, other):
        other = Formula.of(other)
        if "0.0" in (self.text, other.text):
            return Formula.of(0)
        return Formula(f"{self.text}*({other.text})",
                       lambda k: self.slope(k) * other + self * other.slope(k))

    __radd__, __rmul__ = __add__, __mul__


def wave(numbers, phase):
    angle = "+".join(f"{number:.17g}*{axis}" for number, axis in zip(numbers, "xyz"))
    return Formula(f"sin({angle}+{phase:.17g})",
                   lambda k: numbers[k] * wave(numbers, phase + np.pi / 2))


def manufactured(dimension, boundary, seed=1):
    """A steady flow in the unit cube, and the sources that keep it so. With no-slip walls, those
    are at y = 0 and 1, and the other axes are periodic."""
    random, axes = np.random.default_rng(seed), range(dimension)
    definitions = {}

    def named(name, formula):  # keeps the texts short
        definitions[name] = formula.text
        return Formula(name, lambda k: named(name + "xyz"[k], formula.slope(k)))

    def ripple():
        numbers = [2 if boundary == "inflow" or (boundary == "no-slip" and k == 1) else 2 * np.pi
                   for k in axes]
        return wave(numbers * random.choice([-1, 1], dimension), random.uniform(0, 6))

    rho, heat = named("d", 1 + 0.2 * ripple()), named("h", 1 + 0.2 * ripple())
    u = [0.4 + 0.3 * ripple() for _ in axes]
    if boundary == "no-slip":
        u[1] = u[1] * wave([np.pi * (k == 1) for k in axes], 0)
    u = [named("uvw"[k], u[k]) for k in axes]
    mu, p = 0.05 * heat, named("p", rho * heat)
    div = named("e", sum(u[k].slope(k) for k in axes))
    tau = [[named(f"s{i}{k}", mu * (u[i].slope(k) + u[k].slope(i) + -2 / 3 * (i == k) * div))
            for k in axes] for i in axes]
    enthalpy = named("g", 3.5 * p + 0.5 * rho * sum(v * v for v in u))
    mass = sum((rho * u[k]).slope(k) for k in axes)
    momentum = [sum((rho * u[i] * u[k] + (i == k) * p + -1 * tau[i][k]).slope(k) for k in axes)
                for i in axes]
    energy = sum((enthalpy * u[k] + -1 * sum(u[i] * tau[i][k] for i in axes)
                  + -3.5 / 0.72 * mu * heat.slope(k)).slope(k) for k in axes)
    velocity = f"velocity = {[v.text for v in u]}"
    state = f'density = "d"\n{velocity}\ntemperature = "h"'
    sides = {"periodic": "", "inflow": '[boundary.all]\non = "*"\ntype = "inflow"',
             "no-slip": f'''[boundary.top]\ntype = "no-slip"\n{velocity}\ntemperature = "h"
[boundary.bottom]\ntype = "no-slip"\n{velocity}
heat_flux = "{(3.5 / 0.72 * mu * heat.slope(min(1, dimension - 1))).text}"'''}[boundary]
    periodic = [boundary == "periodic" or (boundary == "no-slip" and k != 1) for k in axes]
    return "\n".join([
        '[equation]\nname = "navier-stokes"\nviscosity = "0.05*temperature"\n[define]',
        *(f'{name} = "{text}"' for name, text in definitions.items()),
        f"[mesh]\nupper = {[1] * dimension}\ncells = 8\nperiodic = {str(periodic).lower()}",
        f"[initial]\n{state}\n[exact]\n{state}\n{sides}",
        f'[source]\ndensity = "{mass.text}"\nmomentum = {[m.text for m in momentum]}',
        f'energy = "{energy.text}"\n[time]\nend = 0.05\n'])
