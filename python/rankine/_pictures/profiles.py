"""Pictures of statistics that are averaged over some axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._errors import BadInput
from .._tables import Table
from .curves import Heading, matching, panels
from .page import BLUE, ORANGE

KARMAN, INTERCEPT = 0.41, 5.2  # of the log law, as in Pope (2000), (7.44)
STRESS = "favre_covariance_velocity_{}_velocity_{}"


def draw_profile(profile: Table, wanted: list[str], heading: Heading) -> Figure:
    axes = [name for name in "xyz" if name in profile]
    if len(axes) != 1:
        raise BadInput(f"a profile is drawn along one axis, and this one has {len(axes)}. List all "
                       "axes but one in output.average_over")
    known = list(profile)[1:]
    if not wanted and "y_plus" in profile and profile["y_plus"].all():
        return in_wall_units(profile, heading)
    columns = ([column for name in wanted for column in matching(name, known, "")]
               or [name for name in known if name.startswith("mean_")][:6])
    stack = panels(heading, columns, axes[0])
    for panel, name in zip(stack, columns):
        panel.plot(profile[axes[0]], profile[name], color=BLUE, linewidth=1.2,
                   marker="." if len(profile[name]) <= 100 else "")
        panel.set_ylabel(panel.get_ylabel().replace("covariance_", "covariance\n"))
    return stack[0].figure


def in_wall_units(profile: Table, heading: Heading) -> Figure:
    """A dot for each row, since those of two walls lie among each other."""
    velocity, temperature, stresses = panels(
        heading, ["u⁺", "temperature", "Favre covariance"], "y⁺")
    y_plus = profile["y_plus"]
    draw_laws(velocity, y_plus)
    velocity.plot(y_plus, profile["u_plus"], ".", color=BLUE, label="mean")
    velocity.plot(y_plus, profile["u_van_driest"], ".", color=ORANGE, label="van Driest")
    temperature.plot(y_plus, profile["mean_temperature"], ".", color=BLUE)
    covariances = {"|{}″{}″|".format(*("uvw"["xyz".index(axis)] for axis in pair)): abs(column)
                   for pair in ("xx", "yy", "zz", "xy", "xz", "yz")
                   if (column := profile.get(STRESS.format(*pair))) is not None}
    shear = max((name for name in covariances if name[1] != name[3]), default="",
                key=lambda name: covariances[name].max())
    for name, column in covariances.items():
        if name[1] == name[3] or name == shear:
            stresses.plot(y_plus, column, ".", label=name)
    velocity.set_xscale("log")
    velocity.legend(frameon=False)
    stresses.legend(frameon=False)
    return velocity.figure


def draw_laws(axes: Axes, y_plus: np.ndarray) -> None:
    sublayer = np.geomspace(y_plus.min(), min(y_plus.max(), 13))
    axes.plot(sublayer, sublayer, ":", color="0.4", label="u⁺ = y⁺")
    if y_plus.max() > 10:
        beyond = np.array([7, y_plus.max()])
        axes.plot(beyond, np.log(beyond) / KARMAN + INTERCEPT, "--", color="0.4", linewidth=0.8,
                  label="log law")
