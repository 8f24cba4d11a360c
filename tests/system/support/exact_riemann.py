"""The exact solution of the Riemann problem for an ideal gas, vacuum included.

    tube = RiemannProblem(State(1, 0, 1), State(0.125, 0, 0.1))
    density, velocity, pressure = tube.cell_averages(edges, time=0.2, origin=0.5)
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq


class State(NamedTuple):
    density: float
    velocity: float
    pressure: float

    def mirrored(self) -> "State":
        return State(self.density, -self.velocity, self.pressure)


class Profile(NamedTuple):
    density: np.ndarray
    velocity: np.ndarray
    pressure: np.ndarray


class LeftWave:
    """The shock or rarefaction that takes a gas on its left to the given pressure."""

    def __init__(self, ahead: State, pressure: float, gamma: float) -> None:
        self.ahead = ahead
        self.gamma = gamma
        self.sound = math.sqrt(gamma * ahead.pressure / ahead.density)
        ratio = pressure / ahead.pressure
        self.is_shock = ratio > 1
        if self.is_shock:
            mach = math.sqrt(1 + (gamma + 1) / (2 * gamma) * (ratio - 1))
            density = ahead.density * (gamma + 1) / (gamma - 1 + 2 / mach**2)
            velocity = ahead.velocity - 2 * self.sound / (gamma + 1) * (mach - 1 / mach)
            self.head = self.tail = ahead.velocity - mach * self.sound
        else:
            sound = self.sound * ratio ** ((gamma - 1) / (2 * gamma))
            density = ahead.density * ratio ** (1 / gamma)
            velocity = ahead.velocity + 2 / (gamma - 1) * (self.sound - sound)
            self.head, self.tail = ahead.velocity - self.sound, velocity - sound
        self.behind = State(density, velocity, pressure)

    def sample(self, speed: float) -> State:
        if speed <= self.head:
            return self.ahead
        if speed >= self.tail:
            return self.behind
        gamma = self.gamma
        sound = max(self.sound - (gamma - 1) / (gamma + 1) * (speed - self.head), 0.0)
        expansion = (sound / self.sound) ** (2 / (gamma - 1))
        return State(self.ahead.density * expansion, speed + sound,
                     self.ahead.pressure * expansion**gamma)


class RiemannProblem:
    """`right_wave` is the mirror image of the real one, so its velocities have the other sign."""

    def __init__(self, left: State, right: State, gamma: float = 1.4) -> None:
        self.left, self.right, self.gamma = State(*left), State(*right), gamma
        self.star_pressure = self._solve_pressure()
        self.left_wave, self.right_wave = self._waves(self.star_pressure)
        self.star_velocity = (self.left_wave.behind.velocity - self.right_wave.behind.velocity) / 2

    def sample(self, speed: float) -> State:
        """The state on the ray x / t = speed."""
        if speed <= self.star_velocity:
            return self.left_wave.sample(speed)
        return self.right_wave.sample(-speed).mirrored()

    def point_values(self, x: np.ndarray, time: float, origin: float = 0.0) -> Profile:
        return Profile(*np.array([self.sample((point - origin) / time) for point in x]).T)

    def conserved_averages(self, edges: np.ndarray, time: float, origin: float = 0.0) -> np.ndarray:
        """Rows of density, momentum and energy, averaged between neighbouring edges."""
        density, velocity, pressure = self.point_values(edges, time, origin)
        energy = pressure / (self.gamma - 1) + density * velocity**2 / 2
        conserved = np.array([density, density * velocity, energy])
        flux = velocity * conserved + np.array([0 * pressure, pressure, pressure * velocity])
        # For a self-similar solution x U - t F is an antiderivative of U, even across jumps.
        antiderivative = (np.asarray(edges) - origin) * conserved - time * flux
        return np.diff(antiderivative) / np.diff(edges)

    def cell_averages(self, edges: np.ndarray, time: float, origin: float = 0.0) -> Profile:
        """What a snapshot holds: the primitive variables of the conserved averages."""
        density, momentum, energy = self.conserved_averages(edges, time, origin)
        velocity = np.divide(momentum, density, out=np.zeros_like(density), where=density > 0)
        return Profile(density, velocity, (self.gamma - 1) * (energy - momentum * velocity / 2))

    def _waves(self, pressure: float) -> tuple[LeftWave, LeftWave]:
        return (LeftWave(self.left, pressure, self.gamma),
                LeftWave(self.right.mirrored(), pressure, self.gamma))

    def _closing_speed(self, pressure: float) -> float:
        return sum(wave.behind.velocity for wave in self._waves(pressure))

    def _solve_pressure(self) -> float:
        if self._closing_speed(0.0) <= 0:
            return 0.0
        # Bracket within a factor of two, since the root may lie many decades from the data.
        upper = max(self.left.pressure, self.right.pressure)
        while self._closing_speed(upper) > 0:
            upper *= 2
        while self._closing_speed(upper / 2) <= 0:
            upper /= 2
        return brentq(self._closing_speed, upper / 2, upper, xtol=1e-300, rtol=1e-15)
