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


def reciprocal(formula):
    return Formula(f"1/({formula.text})",
                   lambda k: -1 * formula.slope(k) * reciprocal(formula * formula))


def spalart_allmaras(named, rho, mu, nu, u, distance):
    """The eddy viscosity, and what the model adds to the rate of rho nu, where nu > 0: Allmaras,
    Johnson and Spalart (2012). The source is only text, since it needs no derivative."""
    axes = range(len(u))
    chi = named("chi", rho * nu * reciprocal(mu))
    f_v1 = named("fv", chi * chi * chi * reciprocal(chi * chi * chi + 7.1**3))
    spin = "+".join(f"({(u[i].slope(k) + -1 * u[k].slope(i)).text})^2"
                    for i in axes for k in range(i))
    c_w1 = 0.1355 / 0.41**2 + 1.622 * 1.5
    for name, text in {
            "om": f"sqrt({spin})", "sb": f"n*(1 - chi/(1 + chi*fv))/(0.41*{distance})^2",
            "st": "sb >= -0.7*om ? om + sb : om + om*(0.49*om + 0.9*sb)/(-0.5*om - sb)",
            "rr": f"min(n/(st*(0.41*{distance})^2), 10)", "gg": "rr + 0.3*(rr^6 - rr)",
            "ft": "1.2*exp(-0.5*chi^2)"}.items():
        named(name, Formula(text))
    growth = Formula(f"d*(0.1355*(1 - ft)*st*n - ({c_w1}*gg*(65/(gg^6 + 64))^(1/6) - "
                     f"0.1355/0.41^2*ft)*(n/{distance})^2)")
    conductivity = named("cn", 1.5 * (mu + rho * nu))
    spreading = sum((conductivity * nu.slope(k)).slope(k) + nu.slope(k) * (
        1.5 * 0.622 * rho * nu.slope(k) + -1 * conductivity * reciprocal(rho) * rho.slope(k))
        for k in axes)
    return named("mt", rho * nu * f_v1), growth + spreading


def manufactured(dimension, boundary, seed=1, turbulent=False):
    """A steady flow in the unit cube, and the sources that keep it so. With no-slip walls, those
    are at y = 0 and 1, and the other axes are periodic. A turbulent flow has only the lower
    wall."""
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
    conduction, nu = 3.5 / 0.72 * mu, None
    if turbulent:
        height = Formula("y", lambda k: float(k == 1))
        u[0] = named("uu", u[0] + 4 * height)  # so that the vorticity is nowhere zero
        nu = named("n", height * (0.6 + 0.2 * ripple()))
        eddy, gain = spalart_allmaras(named, rho, mu, nu, u, "y")
        mu, conduction = mu + eddy, conduction + 3.5 / 0.9 * eddy
    div = named("e", sum(u[k].slope(k) for k in axes))
    tau = [[named(f"s{i}{k}", mu * (u[i].slope(k) + u[k].slope(i) + -2 / 3 * (i == k) * div))
            for k in axes] for i in axes]
    enthalpy = named("g", 3.5 * p + 0.5 * rho * sum(v * v for v in u))
    mass = sum((rho * u[k]).slope(k) for k in axes)
    momentum = [sum((rho * u[i] * u[k] + (i == k) * p + -1 * tau[i][k]).slope(k) for k in axes)
                for i in axes]
    energy = sum((enthalpy * u[k] + -1 * sum(u[i] * tau[i][k] for i in axes)
                  + -1 * conduction * heat.slope(k)).slope(k) for k in axes)
    velocity = f"velocity = {[v.text for v in u]}"
    state = f'density = "d"\n{velocity}\ntemperature = "h"'
    sides = {"periodic": "", "inflow": '[boundary.all]\non = "*"\ntype = "inflow"',
             "no-slip": f'''[boundary.top]\ntype = "no-slip"\n{velocity}\ntemperature = "h"
[boundary.bottom]\ntype = "no-slip"\n{velocity}
heat_flux = "{(3.5 / 0.72 * mu * heat.slope(min(1, dimension - 1))).text}"'''}[boundary]
    model = source = ""
    if turbulent:
        state += '\nnu_tilde = "n"'
        sides = sides.replace(f'"no-slip"\n{velocity}\ntemperature = "h"', '"inflow"')
        model = 'turbulence = "spalart-allmaras"\n'
        transport = sum((rho * nu * u[k]).slope(k) for k in axes)
        source = f'nu_tilde = "{(transport + -1 * gain).text}"\n'
    periodic = [boundary == "periodic" or (boundary == "no-slip" and k != 1) for k in axes]
    return "\n".join([
        f'[equation]\nname = "navier-stokes"\n{model}viscosity = "0.05*temperature"\n[define]',
        *(f'{name} = "{text}"' for name, text in definitions.items()),
        f"[mesh]\nupper = {[1] * dimension}\ncells = 8\nperiodic = {str(periodic).lower()}",
        f"[initial]\n{state}\n[exact]\n{state}\n{sides}",
        f'[source]\ndensity = "{mass.text}"\nmomentum = {[m.text for m in momentum]}',
        f'{source}energy = "{energy.text}"\n[time]\nend = 0.05\n'])
