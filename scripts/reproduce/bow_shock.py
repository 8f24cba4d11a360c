"""The stand-off of a sphere's bow shock in an ideal gas, by shock fitting.

The flow between the body and the shock is smooth, so a few Chebyshev polynomials hold it. Gauss and
Newton's method fits them to Euler's equations in polar coordinates, to the wall, and to Rankine and
Hugoniot's conditions. It shares nothing with the solver. The stream has unit density and speed.
"""

import numpy as np
from numpy.polynomial import chebyshev

LAST_ANGLE = 1.05  # beyond the sonic line, so the flow there needs no condition


def basis(points: np.ndarray, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The polynomials of those degrees and their slopes, as [point, degree]."""
    columns = np.eye(degrees.max() + 1)[:, degrees]
    return (chebyshev.chebval(points, columns).T,
            chebyshev.chebval(points, chebyshev.chebder(columns)).T)


def stand_off(mach: float, gamma: float = 1.4, terms: int = 8) -> float:
    """In radii, from Mach 3 on."""
    across = -np.cos(np.linspace(0, np.pi, 2 * terms))  # from the wall to the shock
    along = np.sin((np.arange(2 * terms) + 0.5) * np.pi / (4 * terms))
    radial, even, odd = (basis(across, np.arange(terms)), basis(along, 2 * np.arange(terms)),
                         basis(along, 2 * np.arange(terms) + 1))
    share, angle = (across[:, None] + 1) / 2, LAST_ANGLE * along
    ahead = 1 / (gamma * mach**2)
    enthalpy = gamma / (gamma - 1) * ahead + 0.5

    def behind_shock(gap: np.ndarray, slope: np.ndarray) -> list[np.ndarray]:
        """The logarithm of the pressure, and the velocity along the radius and the angle."""
        tilt = np.arctan(slope / (1 + gap))
        normal = np.cos(angle - tilt)
        loss = 2 / (gamma + 1) * (normal - 1 / (mach**2 * normal))
        return [np.log(ahead + normal * loss), -np.cos(angle) + loss * np.cos(tilt),
                np.sin(angle) - loss * np.sin(tilt)]

    def residual(unknowns: np.ndarray) -> np.ndarray:
        gap, slope = even[0] @ unknowns[:terms], even[1] @ unknowns[:terms] / LAST_ANGLE
        r = 1 + share * gap
        fields = []
        coefficients = unknowns[terms:].reshape(3, terms, terms)
        for c, (values, slopes) in zip(coefficients, (even, even, odd)):
            by_radius = 2 * radial[1] @ c @ values.T / gap
            by_angle = radial[0] @ c @ slopes.T / LAST_ANGLE - share * slope * by_radius
            fields.append((radial[0] @ c @ values.T, by_radius, by_angle / r))
        (p, p_r, p_s), (u, u_r, u_s), (v, v_r, v_s) = fields
        temperature = (gamma - 1) / gamma * (enthalpy - (u**2 + v**2) / 2)
        inside = [(u * p_r + v * p_s) / gamma + u_r + v_s + (2 * u + v / np.tan(angle)) / r,
                  u * u_r + v * u_s - v**2 / r + temperature * p_r,
                  u * v_r + v * v_s + u * v / r + temperature * p_s]
        jumps = np.array([p[-1], u[-1], v[-1]]) - behind_shock(gap, slope)
        return np.concatenate([(gap * np.array(inside)).ravel(), u[0], jumps.ravel()])

    gap = 0.15 * (1 + angle**2)
    p, u, v = behind_shock(gap, 0.3 * angle)
    guess = [np.linalg.pinv(radial[0]) @ (field + 0 * share) @ np.linalg.pinv(parity[0]).T
             for field, parity in ((p, even), (share * u, even), (v, odd))]
    unknowns = np.concatenate([np.linalg.pinv(even[0]) @ gap, np.ravel(guess)])
    for _ in range(12):
        steps = 1e-20j * np.eye(len(unknowns))  # complex ones, which lose no digit
        jacobian = [residual(unknowns + step).imag / 1e-20 for step in steps]
        unknowns -= np.linalg.lstsq(np.transpose(jacobian), residual(unknowns), rcond=None)[0]
    return float(basis(np.zeros(1), 2 * np.arange(terms))[0][0] @ unknowns[:terms])
